//! Messages as data. A [`Message`] keeps the flags, calls and line numbers that it mentions apart from its text, so that
//! each front end prints them in its own [`Dialect`], and a user's text is never taken for one of them.

use std::cell::RefCell;
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

/// Makes a [`Message`] as `format!` makes a string. In the template, backticks mark a flag and any value for it:
///
/// ```
/// # use netplace_io::message;
/// let advice = message!("{} is too small; give `--max-memory {}`", "`1M`", "2G");
/// assert_eq!(advice.for_shell(), "`1M` is too small; give --max-memory 2G");
/// ```
///
/// An argument is another message, or anything that displays as plain text. A reader does not know which input it
/// reads, so it writes `--*header`, which [`Message::with_flags`] completes.
#[macro_export]
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        let builder = $crate::message::Builder::default();
        // `concat!` forbids captures such as `{name}`, whose text could not be told from the template's.
        builder.build(format_args!(concat!($template) $(, builder.argument(&$argument))*))
    }};
}

/// It has no `Display`, so that `format!` cannot flatten it by accident.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Part {
    Text(String),
    Flag(Flag),
    Call(Call),
    /// Of the input that the message is about, counted from 1.
    Line(u64),
}

/// An option, with the value that a message proposes for it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Flag {
    /// As it is typed in a shell: `--max-memory`.
    pub name: String,
    pub value: Option<String>,
}

/// A whole command that the user can run next.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Call {
    pub command: String,
    pub inputs: Vec<String>,
    pub flags: Vec<Flag>,
}

/// How a front end writes options and calls.
pub trait Dialect: Sync {
    fn flag(&self, flag: &Flag) -> String;
    fn call(&self, call: &Call) -> String;
}

/// The command line's dialect, which is also that of `run.json`.
pub struct Shell;

impl Dialect for Shell {
    fn flag(&self, flag: &Flag) -> String {
        match &flag.value {
            Some(value) => format!("{} {}", flag.name, shell_word(value)),
            None => flag.name.clone(),
        }
    }

    fn call(&self, call: &Call) -> String {
        let mut words = vec!["netplace".into(), call.command.clone()];
        words.extend(call.inputs.iter().map(|input| shell_word(input)));
        words.extend(call.flags.iter().map(|flag| self.flag(flag)));
        words.join(" ")
    }
}

/// What messages call an input that is no file, such as a DataFrame. Python's side uses the same names.
pub fn object_name(role: &str) -> String {
    format!("the {role} given")
}

/// The role in an [`object_name`].
pub fn role_of_object(name: &str) -> Option<&str> {
    const ROLES: [&str; 8] = ["network", "map", "places", "nodes", "ties", "like", "known", "assignment"];
    name.strip_prefix("the ")?.strip_suffix(" given").filter(|role| ROLES.contains(role))
}

fn shell_word(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_=:,./+@%".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''").replace(char::is_control, " ")) }
}

impl Message {
    pub fn line(number: u64) -> Self {
        Self(vec![Part::Line(number)])
    }

    pub fn join(messages: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let mut joined = Self::default();
        for (index, message) in messages.into_iter().enumerate() {
            if index > 0 {
                joined.append(separator.into());
            }
            joined.append(message);
        }
        joined
    }

    pub fn in_dialect(&self, dialect: &dyn Dialect) -> String {
        let print = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Flag(flag) => dialect.flag(flag),
            Part::Call(call) => dialect.call(call),
            Part::Line(number) => format!("line {number}"),
        };
        self.0.iter().map(print).collect()
    }

    pub fn for_shell(&self) -> String {
        self.in_dialect(&Shell)
    }

    /// Whether two front ends would print it differently.
    pub fn depends_on_dialect(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Flag(_) | Part::Call(_)))
    }

    /// Completes the flags that a reader wrote as `--*header`.
    pub fn with_flags(mut self, flag_prefix: &str) -> Self {
        for part in &mut self.0 {
            if let Part::Flag(flag) = part {
                flag.name = flag.name.replace("--*", flag_prefix);
            }
        }
        self
    }

    /// Begins the message with the input that it is about. An object has rows, which count from 0 as Python's do.
    pub fn about(self, input: &str, line: Option<u64>) -> Self {
        let position = line.map(|line| message!(", {}", Self::line(line))).unwrap_or_default();
        let mut message = message!("{}{}: {}", input, position, self);
        for part in message.0.iter_mut().filter(|_| role_of_object(input).is_some()) {
            if let Part::Line(number) = part {
                *part = Part::Text(format!("row {}", number.saturating_sub(1)));
            }
        }
        message
    }

    fn append(&mut self, other: Self) {
        for part in other.0 {
            match (self.0.last_mut(), part) {
                (Some(Part::Text(earlier)), Part::Text(text)) => earlier.push_str(&text),
                (_, Part::Text(text)) if text.is_empty() => {}
                (_, part) => self.0.push(part),
            }
        }
    }
}

impl<T: Display> From<T> for Message {
    fn from(text: T) -> Self {
        Self(vec![Part::Text(text.to_string())])
    }
}

impl From<&Message> for Message {
    fn from(message: &Message) -> Self {
        message.clone()
    }
}

impl From<Call> for Message {
    fn from(call: Call) -> Self {
        Self(vec![Part::Call(call)])
    }
}

/// Serves [`message!`]. The template's text reaches it through `fmt::Write`, and the arguments go round that.
#[doc(hidden)]
#[derive(Default)]
pub struct Builder {
    message: RefCell<Message>,
    /// What has come since an opening backtick.
    open_flag: RefCell<Option<String>>,
}

impl Builder {
    pub fn argument(&self, argument: impl Into<Message>) -> impl Display {
        Argument(self, argument.into())
    }

    pub fn build(&self, template: fmt::Arguments) -> Message {
        fmt::write(&mut Template(self), template).expect("writing to memory cannot fail");
        debug_assert!(self.open_flag.borrow().is_none(), "a backtick is not closed");
        self.message.take()
    }

    fn add(&self, more: Message) {
        match self.open_flag.borrow_mut().as_mut() {
            Some(words) => words.push_str(&more.for_shell()),
            None => self.message.borrow_mut().append(more),
        }
    }

    fn pass_backtick(&self) {
        let Some(words) = self.open_flag.take() else {
            self.open_flag.replace(Some(String::new()));
            return;
        };
        let (name, value) = words.split_once(' ').map_or((&words[..], None), |(name, value)| (name, Some(value)));
        self.add(Message(vec![Part::Flag(Flag { name: name.into(), value: value.map(String::from) })]));
    }
}

struct Template<'a>(&'a Builder);

impl fmt::Write for Template<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for (index, piece) in text.split('`').enumerate() {
            if index > 0 {
                self.0.pass_backtick();
            }
            self.0.add(piece.into());
        }
        Ok(())
    }
}

struct Argument<'a>(&'a Builder, Message);

impl Display for Argument<'_> {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        self.0.add(self.1.clone());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Brackets;

    impl Dialect for Brackets {
        fn flag(&self, flag: &Flag) -> String {
            format!("[{}|{}]", flag.name, flag.value.as_deref().unwrap_or_default())
        }

        fn call(&self, call: &Call) -> String {
            format!("[{}]", call.command)
        }
    }

    #[test]
    fn only_the_template_marks_flags_and_a_message_inside_another_keeps_its_own() {
        let way_out = message!("give `--*sheet {}`", "a `b` c");
        let message = message!("has no {0}, nor {0}; {1}, or `--force`", "`--*sheet`", way_out).with_flags("--a-");
        assert_eq!(
            message.in_dialect(&Brackets),
            "has no `--*sheet`, nor `--*sheet`; give [--a-sheet|a `b` c], or [--force|]"
        );
        assert!(message.for_shell().ends_with("give --a-sheet 'a `b` c', or --force"));
    }

    #[test]
    fn the_lines_of_an_object_are_rows_from_0() {
        let repeated = message!("\"line 7\" is also on {}", Message::line(1));
        assert_eq!(repeated.clone().about("t.csv", Some(3)).for_shell(), "t.csv, line 3: \"line 7\" is also on line 1");
        assert_eq!(
            repeated.about("the places given", Some(3)).for_shell(),
            "the places given, row 2: \"line 7\" is also on row 0"
        );
    }
}

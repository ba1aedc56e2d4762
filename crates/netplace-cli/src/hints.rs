//! The right call, for the wrong ones that are easy to make.

use clap::error::{ContextKind, ErrorKind};

/// What to say after the parser's refusal, if this is a known slip.
pub(crate) fn for_error(error: &clap::Error, arguments: &[String]) -> Option<String> {
    let command = arguments.iter().skip(1).find(|word| !word.starts_with('-'))?;
    let culprit = error.get(ContextKind::InvalidArg)?.to_string();
    if error.kind() == ErrorKind::MissingRequiredArgument {
        let lacks_ties = command == "compare" && culprit.contains("--ties");
        return lacks_ties
            .then(|| "the observed ties come with a flag: netplace compare A B -q Q --ties FILE --out DIR".into());
    }
    let flag = culprit.split('=').next()?;
    let hint = match (&command[..], flag) {
        _ if error.kind() != ErrorKind::UnknownArgument => return None,
        ("fit", "-q" | "--q" | "--like") => {
            "fit finds q and the law itself: netplace fit B --ties FILE. To test one that you have: netplace compare A B -q Q --ties FILE --out DIR"
        }
        ("fit", "--known" | "--homes") => {
            "homes are fitted with their network: netplace fit B --network A --assignment FILE"
        }
        ("fit", second) if !second.starts_with('-') => {
            let first = arguments.iter().take_while(|word| *word != second).last()?;
            let is_an_input =
                first != command && arguments.iter().skip_while(|word| *word != command).nth(1) == Some(first);
            let [a, b] = if is_an_input { [&first[..], second] } else { ["A", "B"] };
            return Some(format!(
                "fit takes the map alone, and the rest by flags: netplace fit {b} --network {a} --ties FILE"
            ));
        }
        ("compare", third) if !third.starts_with('-') => {
            return Some(format!(
                "the observed ties come with a flag: netplace compare A B -q Q --ties {third} --out DIR"
            ));
        }
        ("compare", "--network") => "the social network comes first: netplace compare A B -q Q --ties FILE --out DIR",
        ("compare", "--assignment") => "homes are checked by a fit: netplace fit B --network A --assignment FILE",
        ("embed" | "spread", "--ties") => "to place people like observed ties, give them as --like FILE",
        ("embed", "--assignment" | "--homes") => "to keep some homes as they are, give --like rank --known FILE",
        ("expect" | "sweep" | "calibrate", "--like") => {
            "this command is about the paper's rule alone. For the mean of settling: netplace embed A B --like LAW --runs 100 --out DIR"
        }
        _ => return None,
    };
    Some(hint.into())
}

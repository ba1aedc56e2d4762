//! Does what an error says to do. Every refusal in these tests comes through here.

use std::path::Path;

use super::Desk;

/// The flags that `message` offers, each with a value that it gives for it.
fn offered(message: &str) -> Vec<[&str; 2]> {
    let mut remedies = Vec::new();
    for (at, _) in message.match_indices(" --") {
        let clause = message[at + 1..].split([';', '\n']).next().unwrap();
        let Some((flag, rest)) = clause.split_once(' ') else { continue };
        let value = rest.split(' ').next().unwrap().trim_end_matches([',', ')']);
        if let Some(list) =
            rest.strip_prefix("one of ").or(rest.strip_prefix("takes one of ")).or(rest.strip_prefix("the column "))
        {
            let values =
                list.split(", ").flat_map(|item| item.split(" and ")).filter(|value| !value.contains([' ', '…']));
            remedies.extend(values.map(|value| [flag, value]));
        } else if ["yes", "no", "drop"].contains(&value) || value.contains(',') && !value.contains("COUNT") {
            remedies.push([flag, value]);
        }
    }
    remedies
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

#[track_caller]
pub(super) fn follow(desk: &Desk, line: &str, message: &str) {
    for [flag, value] in offered(message) {
        let (again, mut words) = (Desk::new(), line.split_whitespace().collect::<Vec<_>>());
        copy(desk.0.path(), again.0.path());
        if let Some(at) = words.iter().position(|word| *word == flag) {
            words.drain(at..at + 2);
        }
        let output = again.command(&words.join(" ")).args([flag, value]).output().unwrap();
        let then = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{line} says {message}but with {flag} {value}: {then}");
    }
}

#[test]
fn the_remedies_of_a_message_are_found() {
    let message = "error: a.csv: is odd; give --place-id one of a, b and c; or --a-columns 1,2, or --unmatched drop\n";
    let expected = [
        ["--place-id", "a"],
        ["--place-id", "b"],
        ["--place-id", "c"],
        ["--a-columns", "1,2"],
        ["--unmatched", "drop"],
    ];
    assert_eq!(offered(message), expected);
}

//! A program written against the public API of the released version. Never edit this to fit a change.

use std::path::PathBuf;

use netplace::{Embedder, Model, Network, Places};
use netplace_files::{Error, MapFile, NetworkFile, Read, write_assignment};

fn file(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../tests/released/files").join(name)
}

#[test]
fn a_program_of_the_released_version_reads_and_writes() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let friends: Read<Network> =
        NetworkFile::new(file("friends.csv")).columns("1,2").nodes(file("people.csv")).read()?;
    let map =
        MapFile::new(file("borders.csv")).places(file("other_places.csv")).place_id("1").attractiveness("uniform");
    let kept: Read<Places> = map.clone().keep_unmatched().read()?;
    let Read { value: dropped, notes, warnings, .. } = map.clone().drop_unmatched().read()?;
    let said: Vec<String> = [notes, warnings].concat();
    assert!(dropped.count() < kept.value.count() && said.iter().any(|notice| notice.contains("dropped")), "{said:?}");
    let refusal: Error = map.read().unwrap_err();
    assert!(refusal.to_string().contains("--unmatched drop"), "{refusal}");

    let embedding = Embedder::new(&dropped, Model::new(1.0, 7))?.embed(&friends.value, 0);
    let folder = tempfile::tempdir()?;
    write_assignment(folder.path().join("homes.csv"), &embedding, &friends.value, &dropped)?;
    let written = std::fs::read_to_string(folder.path().join("homes.csv"))?;
    assert_eq!(written.lines().count(), 1 + friends.value.node_count());
    Ok(())
}

//! Bad input is refused with its line and its cure, before any work.

use crate::common::{HEADLINE, Scratch};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn faults_name_their_line_and_their_cure() {
    let cases = [
        ("height = 16", "heigth = 16", "did you mean `height`"),
        ("[crack]", "[crak]", "did you mean `crack`"),
        ("bending = \"15.64 N*m\"", "bending = 15.64", "\"15.64 N*m\""),
        ("bending = \"15.64 N*m\"", "bending = 15.64 N*m", "quotes"),
        ("bending = \"15.64 N*m\"", "bending = \"15.64 MPa\"", "must be a moment"),
        ("bending = \"15.64 N*m\"", "torsion = \"15.64 N*m\"", "space = \"3d\""),
        ("start = 2.2", "start = 0.2", "write 2.2"),
        ("start = 2.2", "start = 17", "16 mm severs"),
        ("start = 2.2", "lengths = [4, 3]", "shortest first"),
        ("name = \"AlCu4Mg1\"", "name = \"AlCu4Mg\"", "did you mean `AlCu4Mg1`"),
        ("thickness = 4", "thickness = nan", "finite"),
        ("thickness = 4", "thickness = -4", "write a value from"),
        ("ratio = 0 ", "ratio = 1 ", "does not vary"),
        ("b = \"8.11e-8 MPa*m^2\"", "b = 8.11e-8", "needs a unit"),
        ("space = \"plane-stress\"", "space = \"plane stress\"", "did you mean `plane-stress`"),
    ];
    for (good, bad, cure) in cases {
        let line = HEADLINE.lines().position(|line| line.starts_with(good)).unwrap() + 1;
        let scratch = Scratch::new(HEADLINE.replace(&format!("\n{good}"), &format!("\n{bad}")));
        let outcome = scratch.karb("run model.toml -o out");
        assert_eq!(outcome.status, Some(2), "{bad}");
        assert!(
            outcome.stderr.contains(&format!("model.toml:{line}\n")) && outcome.stderr.contains(cure),
            "{}",
            outcome.stderr
        );
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn settings_are_checked_like_the_file() {
    let cases = [
        ("material.poisson=0.5", "to 0.499"),
        ("material.young=72", "72 GPa"),
        ("load={bending='1Nm',ratio=0}", "given_as"),
        ("material.curve=[[300,0],[301,0.02],[450,0.1]]", "plateau"),
        ("load.ratio", "a key and a value"),
    ];
    for (setting, cure) in cases {
        let outcome = Scratch::new(HEADLINE).karb(&format!("check model.toml --set {setting}"));
        assert_eq!(outcome.status, Some(2), "{setting}");
        assert!(outcome.stderr.contains(cure), "{}", outcome.stderr);
    }
}

#[test]
fn a_model_reads_the_same_however_it_was_saved() {
    let text = HEADLINE.replace("N*m", "N·m");
    let read = |bytes: Vec<u8>| karb::Model::open(Scratch::new(bytes).path("model.toml")).unwrap().to_toml();
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    for form in forms {
        assert_eq!(read(form), read(text.clone().into_bytes()));
    }
}

#[test]
fn a_title_survives_its_code_page() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (encoding, title) in [
        (WINDOWS_1250, "Próbka z karbem, pęknięcie zmęczeniowe"),
        (WINDOWS_1251, "Образец с надрезом"),
        (WINDOWS_1252, "Prüfkörper, 20 °C"),
        (SHIFT_JIS, "切欠き試験片の性能"),
        (GBK, "缺口试样的疲劳裂纹扩展"),
    ] {
        let text = format!(
            "title = \"{title}\"\nspecimen = {{ kind = 'round-bar', diameter = 8 }}\nmaterial.name = 'PA6'\nload.stress = 100"
        );
        let model = karb::Model::open(Scratch::new(encoding.encode(&text).0).path("model.toml")).unwrap();
        assert!(model.to_toml().contains(title), "{}", model.to_toml());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_model_is_refused_or_stored_faithfully(at in 0..1200_usize, cut in 0..6_usize, patch in "[-0-9e.,\"=\\[\\]{}√ \n]{0,4}") {
        let characters = || HEADLINE.chars();
        let text: String = characters().take(at).chain(patch.chars()).chain(characters().skip(at + cut)).collect();
        match karb::Model::parse(&text) {
            Ok(model) => prop_assert_eq!(karb::Model::parse(&model.to_toml()).unwrap().to_toml(), model.to_toml()),
            Err(error) => prop_assert!(error.to_string().contains("\n  = ")),
        }
    }
}

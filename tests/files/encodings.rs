use crate::{SAMPLES, assert_error_at, assert_is_the_curve, assert_reads, assert_warns, read};

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    for (_, text) in SAMPLES {
        let clean = read(text).unwrap();
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 11] = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            marked.clone().into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(" - ", "\u{a0}−\u{a0}").into(),
            text.replace('w', "\u{1b}[1;32mw\u{1b}[0m").into(),
            format!("{}\u{1a}", text.trim_end()).into(),
        ];
        for bytes in saved {
            assert_eq!(read(bytes).as_ref(), Ok(&clean));
        }
        assert_is_the_curve(format!("```text\n{text}```\n"));
    }
}

#[test]
fn latin_1_is_mentioned_only_where_it_matters() {
    let file = assert_reads(
        b"-- M\xf6bius\nR = QQ[x,y]\nideal(x\xb2 \x96 y)",
        "x y",
        "x^2-y",
    );
    assert_eq!(file.warnings, [""; 0]);
    assert_warns(
        &assert_reads(b"R = QQ[x,\xe9]\nideal(x - \xe9)", "x é", "x-é"),
        "Latin-1",
    );
    assert_error_at(read(b"x + \xa9"), "x + §", "Latin-1");
}

#[test]
fn what_is_not_text_is_named() {
    assert_error_at(read(b"PK\x03\x04..."), "§", "office document");
    assert_error_at(read(b"%PDF-1.7"), "§", "PDF");
    assert_error_at(read(b"x + y\n- 1\0 + z"), "\n- 1§", "zero byte");
    assert_error_at(read(b"\xff\xfex\0\x00\xd8y\0"), "x§", "damaged");
    assert_error_at(read(br#"{"variables": []}"#), "§", "JSON");
    assert_error_at(read(""), "§", "no equations");
}

#[test]
fn places_count_characters_and_any_line_break() {
    let text = "\u{feff}R = QQ[α,β]\r\n\r\nI = ideal(α² − β,\r  α + γ)";
    assert_error_at(read(text), "\n\n\n  α + §γ", "`γ`");
}

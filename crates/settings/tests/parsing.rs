use raylint_settings::definition::PRESETS;
use raylint_settings::{Entry, Loaded, Origin, ProblemKind, Settings, Sources};

fn load(
    variables: &[(&str, &str)],
    file: impl AsRef<[u8]>,
    application: &[(&str, &str)],
) -> Loaded {
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, file).unwrap();
    Loaded::new(&Sources {
        variables: variables
            .iter()
            .map(|&(name, value)| (name.into(), value.into()))
            .collect(),
        file: Some(saved.path().into()),
        application: application
            .iter()
            .map(|&(key, value)| (key.into(), value.into()))
            .collect(),
    })
}

fn accepted(file: impl AsRef<[u8]>) -> Settings {
    let loaded = load(&[], file, &[]);
    assert_eq!(loaded.problems, []);
    loaded.settings
}

fn texts(entries: &[Entry]) -> Vec<&str> {
    entries.iter().map(|entry| entry.text.as_str()).collect()
}

#[test]
fn defaults_are_those_of_the_khronos_layer() {
    let settings = accepted("");
    assert!(
        settings.report_flags.error && settings.report_flags.warn && !settings.report_flags.info
    );
    assert!(settings.enable_message_limit && settings.check_shaders && settings.spirv_val);
    assert!(settings.debug_action.log_without_callback && !settings.debug_action.log);
    assert_eq!(settings.duplicate_message_limit, 10);
    assert_eq!(settings.report_file, None);
}

#[test]
fn variables_beat_the_file_which_beats_the_application() {
    let variables = [
        ("VK_RAYLINT_VALIDATION_DUPLICATE_MESSAGE_LIMIT", "1"),
        ("VK_VALIDATION_DUPLICATE_MESSAGE_LIMIT", "2"),
        ("VK_DUPLICATE_MESSAGE_LIMIT", "3"),
    ];
    let file = "raylint_validation.duplicate_message_limit = 9\nraylint_validation.duplicate_message_limit = 4";
    let application = [
        ("duplicate_message_limit", "5"),
        ("duplicate_message_limit", "9"),
    ];
    let limit = |variables, file| {
        load(variables, file, &application)
            .settings
            .duplicate_message_limit
    };
    assert_eq!(limit(&variables[..], file), 1);
    assert_eq!(limit(&variables[1..], file), 2);
    assert_eq!(limit(&variables[2..], file), 3);
    assert_eq!(limit(&[("VK_DUPLICATE_MESSAGE_LIMIT", "")], file), 4);
    assert_eq!(
        limit(&[], "raylint_validation.duplicate_message_limit ="),
        5
    );
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text =
        "raylint_validation.spirv_val = false # café\nraylint_validation.log_filename = é.log\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    let saved = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(
            "raylint_validation.spirv_val = false",
            "\tRAYLINT_Validation.SPIRV_VAL=\"FALSE\"",
        )
        .into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        [b"# caf\xe9\n", text.as_bytes()].concat(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ];
    let expected = Settings {
        spirv_val: false,
        log_filename: Some("é.log".into()),
        ..Settings::default()
    };
    for bytes in saved {
        assert_eq!(accepted(&bytes), expected, "{bytes:x?}");
    }
}

#[test]
fn a_mistake_gets_one_problem_with_its_line_and_the_nearest_valid_word() {
    use ProblemKind::{BadValue, UnknownKey};
    for (line, kind, offered) in [
        (
            "raylint_validation.spirv_vall = false",
            UnknownKey,
            "spirv_val",
        ),
        (
            "raylint_validaton.spirv_val = false",
            UnknownKey,
            "raylint_validation.spirv_val",
        ),
        (
            "raylint.log_file = x",
            UnknownKey,
            "raylint_validation.log_filename",
        ),
        (
            "spirv_val = false",
            UnknownKey,
            "raylint_validation.spirv_val",
        ),
        (
            "raylint_validation.spirv_val: false",
            UnknownKey,
            "spirv_val = ",
        ),
        (
            "raylint_validation.spirv_val = flase",
            BadValue,
            "mean false",
        ),
        (
            "raylint_validation.report_flags = eror",
            BadValue,
            "mean error",
        ),
        (
            "raylint_validation.debug_action = VK_DBG_LAYER_ACTION_LOG",
            BadValue,
            "ACTION_LOG_MSG",
        ),
        (
            "raylint_validation.duplicate_message_limit = -1",
            BadValue,
            "whole number",
        ),
    ] {
        let loaded = load(&[], format!("# first\r\n\r\n{line}\r\n"), &[]);
        let [problem] = &loaded.problems[..] else {
            panic!("{line}: {:?}", loaded.problems)
        };
        assert_eq!(problem.kind, kind, "{line}");
        assert!(
            matches!(problem.origin, Origin::File { line: 3, .. }),
            "{problem:?}"
        );
        assert!(problem.fix.contains(offered), "{problem:?}");
        assert_eq!(loaded.settings, Settings::default(), "{line}");
    }
}

#[test]
fn a_bad_value_gives_way_to_the_next_source() {
    let loaded = load(
        &[("VK_RAYLINT_VALIDATION_SPIRV_VAL", "maybe")],
        "raylint_validation.spirv_val = 0",
        &[],
    );
    assert!(!loaded.settings.spirv_val);
    assert_eq!(loaded.problems.len(), 1);
    assert!(matches!(
        loaded.origin("spirv_val"),
        Origin::File { line: 1, .. }
    ));
}

#[test]
fn what_is_meant_for_other_layers_is_left_alone() {
    let variables = [
        ("VK_VALIDATION_VALIDATE_SYNC", "1"),
        ("VK_DRIVER_FILES", "x"),
    ];
    let file = "khronos_validation.check_shaders = false\nlunarg_api_dump.file = true\n";
    let loaded = load(&variables, file, &[]);
    assert_eq!(
        (loaded.settings, loaded.problems),
        (Settings::default(), vec![])
    );
}

#[test]
fn list_items_may_be_quoted_and_spaced() {
    let settings = accepted("raylint_validation.message_id_filter = ,\"a-1\" , 'b',0x2 ,-3");
    assert_eq!(
        texts(&settings.message_id_filter),
        ["a-1", "b", "0x2", "-3"]
    );
    let settings = accepted("raylint_validation.report_flags = Info:error");
    assert!(
        settings.report_flags.info && settings.report_flags.error && !settings.report_flags.warn
    );
}

#[test]
fn paths_keep_their_commas_and_hash_signs() {
    let settings = accepted(
        "raylint_validation.profiles = minimum, gpu_(LLVM_15,_256_bits).json, \"a,#b.json\" # c",
    );
    assert_eq!(
        texts(&settings.profiles),
        ["minimum", "gpu_(LLVM_15,_256_bits).json", "a,#b.json"]
    );
}

#[test]
fn every_preset_is_valid() {
    for preset in PRESETS {
        assert_eq!(
            load(&[], "", preset.values).problems,
            [],
            "{}",
            preset.label
        );
    }
}

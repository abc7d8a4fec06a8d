use raylint_harness::{Case, LAYER, Ran, Sandbox, entry, rule, scenario, vk};

fn limit_line(limit: usize) -> String {
    format!("raylint_validation.duplicate_message_limit = {limit}\n")
}

pub fn cases() -> Vec<Case> {
    vec![
        rule("RAYLINT-unknown-setting", |t| {
            t.gpu_with(|setup| setup.setting(t.pick("check_shader", "check_shaders"), "true"));
        })
        .warning()
        .mentions(&[
            "check_shader\"",
            "did you mean check_shaders?",
            "VK_EXT_layer_settings",
        ]),
        rule("RAYLINT-invalid-setting", |t| {
            t.gpu_with(|setup| setup.setting("report_flags", t.pick("eror", "error")));
        })
        .warning()
        .mentions(&["\"eror\"", "did you mean error?"]),
        scenario("each source takes precedence over those before it", |_| {
            let sandbox = Sandbox::new();
            let mut command =
                sandbox.under_layer(&format!("duplicate_message_limit=1 {}", "error ".repeat(9)));
            let mut expect = |limit: usize, variable: Option<(&str, &str)>| {
                Ran::of(command.envs(variable)).says_times("= fix:", limit);
            };
            expect(1, None);
            sandbox.write("vk_layer_settings.txt", limit_line(2));
            expect(2, None);
            sandbox.write("folder/vk_layer_settings.txt", limit_line(3));
            expect(3, Some(("VK_LAYER_SETTINGS_PATH", "folder")));
            sandbox.write("any name", limit_line(4));
            expect(4, Some(("VK_LAYER_SETTINGS_PATH", "any name")));
            let _vkconfig = sandbox.write_as_vkconfig(limit_line(5));
            expect(5, None);
            expect(6, Some(("VK_DUPLICATE_MESSAGE_LIMIT", "6")));
            expect(7, Some(("VK_VALIDATION_DUPLICATE_MESSAGE_LIMIT", "7")));
            expect(
                8,
                Some(("VK_RAYLINT_VALIDATION_DUPLICATE_MESSAGE_LIMIT", "8")),
            );
        })
        .alone(),
        scenario(
            "a file from Notepad is read, and its mistake named once by line",
            |_| {
                let sandbox = Sandbox::new();
                let text = "\u{feff}# für CI\r\nRaylint_Validation.Debug_Action = FAIL\r\nraylint_validation.spirv_vall = off\r\n";
                let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                sandbox.write("vk_layer_settings.txt", bytes);
                Ran::of(&mut sandbox.under_layer("valid instance error"))
                    .exits(0)
                    .says_times("warning[RAYLINT-unknown-setting]", 1)
                    .says(&[
                        "vk_layer_settings.txt:3",
                        "spirv_val?",
                        "result 0",
                        "result -1000011001",
                    ]);
            },
        ),
        scenario(
            "the settings file that vkconfig writes is taken without a word",
            |_| {
                let sandbox = Sandbox::new();
                // It writes every key, empty ones too, and a stray comma after a disabled list item.
                let lines = [
                    "debug_action = VK_DBG_LAYER_ACTION_LOG_MSG,VK_DBG_LAYER_ACTION_FAIL",
                    "log_filename = stdout",
                    "report_flags = error,warn",
                    "message_id_filter = ,3589",
                    "enable_message_limit = false",
                    "duplicate_message_limit = 10",
                    "report_file = ",
                    "profiles = ",
                ];
                let entry = |line| {
                    format!("# Label\n# =====\n# Text (Linux)\nraylint_validation.{line}\n\n")
                };
                let others = "khronos_validation.validate_sync = true\n";
                let _vkconfig = sandbox.write_as_vkconfig(lines.map(entry).concat() + others);
                assert_eq!(
                    Ran::of(&mut sandbox.under_layer("error")).stdout,
                    "result 0\n"
                );
            },
        )
        .alone(),
        scenario(
            "settings of the application may be numbers, booleans and lists",
            |t| {
                use vk::LayerSettingTypeEXT as Type;
                let gpu = t.gpu();
                let layer = std::ffi::CString::new(LAYER).unwrap();
                let setting =
                    |name: &'static std::ffi::CStr, ty, values: &[u32]| vk::LayerSettingEXT {
                        p_layer_name: layer.as_ptr(),
                        p_setting_name: name.as_ptr(),
                        ty,
                        value_count: values.len() as u32,
                        p_values: values.as_ptr().cast(),
                        ..Default::default()
                    };
                let muted = [
                    912,
                    raylint_report::Rule::checked("RAYLINT-unknown-setting").number() as u32,
                ];
                let settings = [
                    setting(c"spirv_val", Type::BOOL32, &[vk::FALSE]),
                    setting(c"message_id_filter", Type::UINT32, &muted),
                    setting(c"muted_by_its_hash", Type::UINT32, &[1]),
                    setting(c"duplicate_message_limit", Type::INT32, &[u32::MAX]),
                ];
                let mut chained = vk::LayerSettingsCreateInfoEXT::default().settings(&settings);
                let mut messenger = gpu.findings().messenger_info();
                let layers = [layer.as_ptr()];
                let info = vk::InstanceCreateInfo::default()
                    .enabled_layer_names(&layers)
                    .push_next(&mut chained)
                    .push_next(&mut messenger);
                // SAFETY: all that the info points at outlives the instance.
                unsafe {
                    entry()
                        .create_instance(&info, None)
                        .unwrap()
                        .destroy_instance(None)
                };
                t.findings.expect(&["RAYLINT-invalid-setting"])[0].assert_mentions(&["\"-1\""]);
            },
        ),
    ]
}

//! The decoded table of `print_tables`.

use crate::records::record_reader;
use crate::support::*;
use raylint_harness::tracing::*;
use raylint_harness::*;

/// What the application prints with the setting on.
fn printed(application: impl FnOnce(&Gpu), dialect: Dialect) -> String {
    let setup = Setup::new(dialect)
        .tracing()
        .setting("print_tables", "true");
    let child = Child::new(|| application(&setup.without_messenger().open()));
    let output = child.command().output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

const DECODED: &str = "\
ray generation region: 1 record
  record 0: pGroups[0], ray generation group
    ray generation shader \"main\"
miss region: 3 records, stride 64
  record 0: pGroups[1], miss group; selected by ray 1
    miss shader \"main\", takes uvec2 result  8 bytes
  record 1: pGroups[2], miss group; selected by ray 2
    miss shader \"main\", takes float lit  4 bytes
  record 2: no handle of this pipeline; not needed by any ray
hit region: 102 records, stride 64
  record 0: pGroups[3], triangle hit group; selected by ray 1
    closest hit shader \"main\", takes uvec2 result  8 bytes
  record 1: zero, no shaders; not needed by any ray
  records 2 to 101: pGroups[4], triangle hit group; not needed by any ray
    closest hit shader \"main\", takes uvec2 result  8 bytes, reads 16 of 32 bytes of record data
callable region: empty
ray 1: from ray generation shader \"main\"
    sends uvec2 result  8 bytes
    missIndex 0, sbtRecordOffset 0, sbtRecordStride 1, cullMask 255
ray 2: from closest hit shader \"main\"
    sends float lit  4 bytes
    missIndex 1, sbtRecordOffset 0, sbtRecordStride 1, cullMask 255";

pub fn cases() -> Vec<Case> {
    vec![
        scenario("a table is printed once, decoded", |t| {
            let application = |gpu: &Gpu| {
                let group = |index| Group::triangles(index, UNUSED);
                let pipeline = add(gpu.picture_pipeline(), record_reader(gpu), group);
                let mut rig = Rig::new(gpu, &pipeline, [&[0], &[1, 2], &[3], &[]]);
                rig.table.stride = 64;
                rig.table.records[MISS].push(vec![0xcd; 32]);
                rig.table.records[HIT].push(vec![]);
                rig.table.records[HIT].extend(vec![rig.handles[4].clone(); 100]);
                let trace = rig.trace();
                (0..3).for_each(|_| _ = rig.run_with(&trace));
            };
            let text = printed(application, t.dialect);
            let lines = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
            assert_eq!(lines(&text).matches(&lines(DECODED)).count(), 1, "{text}");
            assert_eq!(text.matches("miss region").count(), 1, "{text}");
        }),
        scenario("an NV region ends where the next one starts", |_| {
            let text = printed(|gpu| _ = Rig::stock(gpu).run(), Dialect::Nv);
            assert!(text.contains("miss region: 2 records"), "{text}");
        }),
        scenario("source files are printed as plain text", |t| {
            let application = |gpu: &Gpu| {
                let source =
                    "#version 460\n#extension GL_EXT_ray_tracing : require\nvoid main() {}";
                let options = ["-g", "--target-env", "vulkan1.2"];
                let code = shaders::glslang("view.rgen", source, &options);
                let [name, forged] = [b"view", b"v\new"].map(|it| u32::from_le_bytes(*it));
                let forge = |word| if word == name { forged } else { word };
                let code: Vec<_> = code.into_iter().map(forge).collect();
                let pipeline = gpu.picture_pipeline_of([gpu.stage(Kind::RayGen, &code)]);
                Rig::new(gpu, &pipeline, [&[0], &[], &[], &[]]).run();
            };
            let text = printed(application, t.dialect);
            assert!(text.contains("\"main\" (v\\new.rgen:3)"), "{text}");
        }),
    ]
}

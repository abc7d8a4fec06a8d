//! A small ray tracer that knows nothing of raylint. `scripts/demo` runs it under the layer.

mod gpu;
mod mesh;
mod pipeline;
mod render;
mod scene;

use gpu::Gpu;
use pipeline::{Mistake, Pipeline};
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: demo [--mistakes] PICTURE.png

--mistakes first creates invalid pipelines, which need a layer to keep them from the driver.";
const WIDTH: u32 = 640;
const HEIGHT: u32 = 360;

pub fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (mistakes, picture) = match &arguments[..] {
        [flag, picture] if flag == "--mistakes" => (true, picture),
        [picture] if !picture.as_encoded_bytes().starts_with(b"-") => (false, picture),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    if let Err(error) = run(mistakes, picture.as_ref()) {
        eprintln!("demo: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

pub fn run(mistakes: bool, picture: &Path) -> Result<()> {
    let gpu = Gpu::open()?;
    for (mistake, story) in Mistake::ALL.into_iter().filter(|_| mistakes) {
        println!("== {story}\n");
        if Pipeline::new(&gpu, Some(mistake)).is_ok() {
            println!("(The pipeline was created.)\n");
        }
    }

    println!("== The right pipeline\n");
    let pipeline = Pipeline::new(&gpu, None)?;
    let pixels = render::trace(&gpu, &pipeline, &scene::Scene::new(&gpu)?, WIDTH, HEIGHT)?;
    write_png(picture, &pixels)
        .map_err(|error| format!("cannot write {}: {error}", picture.display()))?;
    println!(
        "Traced {WIDTH}x{HEIGHT} pixels on {} into {}",
        gpu.name,
        picture.display()
    );
    Ok(())
}

fn write_png(path: &Path, pixels: &[u8]) -> Result<()> {
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(path)?), WIDTH, HEIGHT);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    Ok(writer.finish()?)
}

//! A small ray tracer that knows nothing of raylint. `scripts/demo` runs it under the layer.

mod gpu;
mod mesh;
mod pipeline;
mod render;
mod scene;

use gpu::Gpu;
use pipeline::{Mistake, Pipeline};
use render::{RIGHT_RECORDS, Records, SWAPPED_MISS_RECORDS};
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: demo [--mistakes | --swapped] PICTURE.png

--mistakes first makes invalid calls, which need a layer to keep them from the driver.
--swapped draws the picture with the two miss records swapped. A driver may crash on that.";
const WIDTH: u32 = 640;
const HEIGHT: u32 = 360;

pub fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = match &arguments[..] {
        [flag, picture] if flag == "--mistakes" => run(true, picture.as_ref()),
        [flag, picture] if flag == "--swapped" => {
            Gpu::open().and_then(|gpu| draw(&gpu, SWAPPED_MISS_RECORDS, picture.as_ref()))
        }
        [picture] if !picture.as_encoded_bytes().starts_with(b"-") => run(false, picture.as_ref()),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    if let Err(error) = outcome {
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
    if mistakes {
        println!("== The pipeline is right, but the table has its two miss records swapped\n");
        if trace(&gpu, SWAPPED_MISS_RECORDS).is_ok() {
            println!("(The work was submitted.)\n");
        }
    }

    println!("== The right pipeline and table\n");
    draw(&gpu, RIGHT_RECORDS, picture)
}

fn trace(gpu: &Gpu, records: Records) -> Result<Vec<u8>> {
    let (pipeline, scene) = (Pipeline::new(gpu, None)?, scene::Scene::new(gpu)?);
    render::trace(gpu, &pipeline, records, &scene, WIDTH, HEIGHT)
}

fn draw(gpu: &Gpu, records: Records, picture: &Path) -> Result<()> {
    let pixels = trace(gpu, records)?;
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

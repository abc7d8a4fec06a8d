fn main() {
    // Rust leaves thread-local destructors on the application's threads. If the loader unmapped
    // the library, a thread that exits later would jump into nothing.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}

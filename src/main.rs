fn main() -> std::process::ExitCode {
    newton_oracle::run()
}

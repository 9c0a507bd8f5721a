/** The Debian packages that each task needs. Every list includes those that it builds on. */

const start = [
  "cmake",
  "dpf-source", // the CLAP headers
  "fonts-dejavu-core",
  "g++",
  "juce-modules-source-data", // the VST3 headers
  "libsndfile1-dev",
  "libwebkit2gtk-4.1-dev",
  "libx11-dev",
  "libxcb1-dev",
  "ninja-build",
  "nlohmann-json3-dev",
  "pkgconf",
];

const test = [
  ...start,
  "chromium",
  "ffmpeg",
  "imagemagick",
  "libgtest-dev",
  "locales",
  "openbox",
  "procps",
  "sox",
  "unzip",
  "x11-utils",
  "xdotool",
  "xvfb",
];

const slow = [
  ...test,
  "ardour",
  "bubblewrap",
  "libgtk2.0-0",
  "clang",
  "g++-aarch64-linux-gnu",
  "g++-mingw-w64-x86-64-posix",
  "jackd2",
  "libclang-rt-14-dev",
  "metacity",
  "python3-venv",
  "qemu-user",
  "qtractor",
  "strace",
  "tesseract-ocr",
  "tesseract-ocr-eng",
  "weston",
  "wine",
  "wine64",
  "x11-xkb-utils",
  "xclip",
  "xsettingsd",
  "xwayland",
];

const bench = [...test, "libfftw3-dev", "time"];

const lint = [...bench, "clang-format", "clang-tidy", "g++-mingw-w64-x86-64-posix"];

export const debianPackages = { start, test, slow, bench, lint, ci: [...slow, ...lint] } as const;

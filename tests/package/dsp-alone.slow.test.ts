import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../common/package.js";
import { outputOf } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";

test("after add_subdirectory, trimpot::dsp builds with no SDK and no system library", async () => {
  const cwd = writeFiles(temporaryFolder(), {
    "CMakeLists.txt": `cmake_minimum_required(VERSION 3.24)
      project(user CXX)
      add_subdirectory("${packageRoot}" trimpot)
      add_executable(user main.cpp)
      target_link_libraries(user PRIVATE trimpot::dsp)`,
    "main.cpp": `#include <trimpot/dsp/fft.h>
      #include <iostream>
      int main() { std::cout << trimpot::dsp::FFT<float>(10).getFFTSize(); }`,
  });
  const env = { CLAP_SDK_ROOT: cwd, VST3_SDK_ROOT: cwd, PKG_CONFIG_LIBDIR: cwd };
  await outputOf("cmake", ["-B", "out", "-G", "Ninja"], { cwd, env });
  await outputOf("cmake", ["--build", "out", "--parallel", "2"], { cwd, env });
  expect(await outputOf(join(cwd, "out", "user"), [])).toBe("1024");
});

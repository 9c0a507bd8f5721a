// trimpot_window PLUGIN SIGNAL [SCALE]: the program behind `trimpot open`, which checks the arguments.

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <map>

#include "editor_window.h"
#include "player.h"

namespace trimpot::host {
namespace {

volatile std::sig_atomic_t interrupted = 0;

void show(const char* path, const char* signal, std::optional<double> scale) {
  RunLoop loop;
  const auto plugin = loadPlugin(path, loop);
  std::map<std::uint32_t, ParamInfo> params;
  for (const ParamInfo& param : plugin->params()) params[param.id] = param;
  Player player(*plugin, loop, TestSignal(signal));
  const EditorWindow window(*plugin, loop, {.scale = scale});
  std::printf("Showing %s. Close its window or press Ctrl-C to stop.\n", plugin->identity().name.c_str());

  std::map<std::uint32_t, double> lastValues;
  while (!window.wantsClose() && interrupted == 0) {
    std::fflush(stdout);
    loop.pump(10);
    for (const Event& edit : player.takeEdits()) {
      if (edit.type == Event::Type::Param) lastValues[edit.paramId] = edit.value;
      if (edit.type != Event::Type::GestureEnd || !lastValues.contains(edit.paramId)) continue;
      const ParamInfo& param = params[edit.paramId];
      std::string text = plugin->paramToText(edit.paramId, lastValues[edit.paramId]).value_or("?");
      // VST3 gives the unit apart from the number.
      if (!param.unit.empty() && text.find_first_not_of("+-.0123456789") == std::string::npos)
        text += " " + param.unit;
      std::printf("%s = %s\n", param.name.c_str(), text.c_str());
    }
    for (const Request& request : plugin->takeRequests()) {
      if (request.type == "log" || request.type == "violation") std::printf("%s\n", request.detail.c_str());
    }
  }
}

}  // namespace
}  // namespace trimpot::host

int main(int argc, char** argv) {
  if (argc != 3 && argc != 4) return 2;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    std::signal(signal, [](int) { trimpot::host::interrupted = 1; });
  }
  try {
    trimpot::host::show(argv[1], argv[2], argc == 4 ? std::optional(std::atof(argv[3])) : std::nullopt);
    return 0;
  } catch (const std::exception& error) {
    // The command reports it, as the last line.
    std::printf("error: %s\n", error.what());
    return 1;
  }
}

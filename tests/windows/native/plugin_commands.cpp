// The hosting library, with the arguments of `NativePlugin` in `testing/native.ts`.

#include <trimpot/host/audio_buffers.h>

#include <algorithm>

#include "commands.h"

namespace trimpot::host {

// NOLINTBEGIN(bugprone-macro-parentheses)
NLOHMANN_JSON_SERIALIZE_ENUM(Format, {{Format::Clap, "clap"}, {Format::Vst3, "vst3"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Identity, format, id, name, vendor, version, url, description, features,
                                   siblings)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Request, type, detail, whileActivating)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Size, width, height)
// NOLINTEND(bugprone-macro-parentheses)

void to_json(Json& to, const BusInfo& bus) {
  to = {{"name", bus.name}, {"channels", bus.channelCount}, {"main", bus.main}};
}

void to_json(Json& to, const ParamInfo& param) {
  to = {{"id", param.id},
        {"name", param.name},
        {"group", param.group},
        {"unit", param.unit},
        {"min", param.min},
        {"max", param.max},
        {"default", param.defaultValue},
        {"stepCount", param.stepCount},
        {"readOnly", param.readOnly},
        {"hidden", param.hidden},
        {"midiMapped", param.midiMapped}};
}

namespace {

RunLoop loop;

struct Slot {
  std::unique_ptr<Plugin> plugin;
  std::unique_ptr<Editor> editor;
  std::unique_ptr<AudioBuffers> buffers;
  EventList sent;
};

std::map<int, Slot> slots;

std::vector<Event> readEvents(Plugin& plugin, const std::vector<double>& rows) {
  std::vector<Event> events;
  for (const double* row = rows.data(); row != rows.data() + rows.size(); row += 9) {
    const auto id = static_cast<std::uint32_t>(row[2]);
    const auto byte = [id](int index) { return static_cast<std::uint8_t>(id >> 8 * index); };
    const auto type = static_cast<Event::Type>(row[0]);
    events.push_back(
        {.type = type,
         .frame = static_cast<std::uint32_t>(row[1]),
         .paramId = id,
         .value = type == Event::Type::Param && row[8] == 0 ? plugin.toEventValue(id, row[3]) : row[3],
         .noteId = static_cast<std::int32_t>(row[4]),
         .port = static_cast<std::int16_t>(row[5]),
         .channel = static_cast<std::int16_t>(row[6]),
         .key = static_cast<std::int16_t>(row[7]),
         .expression = static_cast<Expression>(byte(0)),
         .midi = {byte(0), byte(1), byte(2)}});
  }
  return events;
}

Transport readTransport(const Json& n) {
  return {n[0] != 0, n[1] != 0, n[2] != 0, n[3], n[4], n[5], n[6], n[7], n[8], n[9], n[10], n[11]};
}

/// Takes frames, input buses, events and transport, and gives the status and the output buses.
Json process(Slot& slot, const Json& args) {
  Block block = slot.buffers->block(args[2]);
  for (std::size_t b = 0; b < block.inputs.size(); ++b) {
    for (std::size_t c = 0; c < block.inputs[b].channelCount; ++c) {
      std::vector<float> samples;
      if (b < args[3].size() && c < args[3][b].size()) args[3][b][c].get_to(samples);
      samples.resize(block.frames);
      std::copy(samples.begin(), samples.end(), slot.buffers->input(b, c));
    }
  }
  const std::vector<Event> events = readEvents(*slot.plugin, args[4]);
  const Transport transport = args[5].is_null() ? Transport{} : readTransport(args[5]);
  block.events = events;
  block.transport = args[5].is_null() ? nullptr : &transport;
  const ProcessStatus status = slot.plugin->process(block);
  slot.plugin->idle();
  std::vector<std::vector<std::vector<float>>> outputs;
  for (const BusBuffers& bus : block.outputs) {
    auto& channels = outputs.emplace_back();
    for (const float* channel : std::span(bus.channels32, bus.channelCount)) {
      channels.emplace_back(channel, channel + block.frames);
    }
  }
  return {{"status", status}, {"outputs", outputs}};
}

Json takeEdits(Slot& slot) {
  Plugin& plugin = *slot.plugin;
  slot.sent.clear();
  if (plugin.wantsFlush()) plugin.flush({}, &slot.sent);
  std::vector<Event> edits = plugin.takeEdits();
  edits.insert(edits.end(), slot.sent.events().begin(), slot.sent.events().end());
  Json list = Json::array();
  for (const Event& edit : edits) {
    const double value =
        edit.type == Event::Type::Param ? plugin.fromEventValue(edit.paramId, edit.value) : 0;
    list.push_back({{"type", edit.type}, {"frame", -1}, {"paramId", edit.paramId}, {"value", value}});
  }
  return list;
}

template <class Value>
Json orNull(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace
}  // namespace trimpot::host

void addPluginCommands(Commands& commands) {
  using namespace trimpot::host;
  commands["pump"] = [](const Json& args) {
    loop.runFor(args[1]);
    return Json();
  };
  commands["load"] = [](const Json& args) {
    const int number = slots.empty() ? 1 : slots.rbegin()->first + 1;
    slots[number].plugin = loadPlugin(args[1], loop, {.bareHost = args[2]});
    return number;
  };
  commands["close"] = [](const Json& args) { return slots.erase(args[1]); };

  const auto add = [&](const char* name, auto command) {
    commands[name] = [command](const Json& args) -> Json {
      Slot& slot = slots.at(args[1]);
      if constexpr (std::is_void_v<decltype(command(slot, args))>) {
        command(slot, args);
        return {};
      } else {
        return command(slot, args);
      }
    };
  };
  using Args = const Json&;
  add("identity", [](Slot& s, Args) { return s.plugin->identity(); });
  add("params", [](Slot& s, Args) { return s.plugin->params(); });
  add("ports", [](Slot& s, Args) {
    const Ports ports = s.plugin->ports();
    return Json{{"inputs", ports.inputs}, {"outputs", ports.outputs}};
  });
  add("setLayout", [](Slot& s, Args a) { return s.plugin->setLayout(a[2], a[3]); });
  add("paramValue", [](Slot& s, Args a) { return s.plugin->paramValue(a[2]); });
  add("paramToText", [](Slot& s, Args a) { return orNull(s.plugin->paramToText(a[2], a[3])); });
  add("textToParam", [](Slot& s, Args a) { return orNull(s.plugin->textToParam(a[2], a[3])); });
  add("activate", [](Slot& s, Args a) {
    s.plugin->deactivate();
    s.plugin->activate({.sampleRate = a[2]["sampleRate"], .maxFrames = a[2]["maxFrames"]});
    s.buffers = std::make_unique<AudioBuffers>(*s.plugin, a[2]["maxFrames"]);
  });
  add("deactivate", [](Slot& s, Args) { s.plugin->deactivate(); });
  add("timing", [](Slot& s, Args) {
    return Json{{"latency", s.plugin->latency()}, {"tail", s.plugin->tail()}};
  });
  add("wantsRestart", [](Slot& s, Args) { return s.plugin->wantsRestart(); });
  add("process", process);
  add("flush", [](Slot& s, Args a) { s.plugin->flush(readEvents(*s.plugin, a[2]), nullptr); });
  add("saveState", [](Slot& s, Args) { return s.plugin->saveState(); });
  add("loadState", [](Slot& s, Args a) { s.plugin->loadState(a[2].get<std::vector<std::uint8_t>>()); });
  add("takeEvents", [](Slot& s, Args) { return takeEdits(s); });
  add("takeRequests", [](Slot& s, Args) { return s.plugin->takeRequests(); });

  add("openEditor", [](Slot& s, Args) { return (s.editor = s.plugin->createEditor()) != nullptr; });
  add("closeEditor", [](Slot& s, Args) { s.editor.reset(); });
  add("attach", [](Slot& s, Args a) { return s.editor->attach(a[2]); });
  add("setVisible", [](Slot& s, Args a) { a[2] ? s.editor->show() : s.editor->hide(); });
  add("setScale", [](Slot& s, Args a) { return s.editor->setScale(a[2]); });
  add("size", [](Slot& s, Args) { return s.editor->size(); });
  add("setSize", [](Slot& s, Args a) { return s.editor->setSize(a[2]); });
  add("setFocus", [](Slot& s, Args a) { s.editor->setFocus(a[2]); });
}

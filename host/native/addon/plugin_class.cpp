#include "guard.h"
#include "session.h"
#include "values.h"

namespace trimpot::addon {
namespace {

using host::Event;
using Info = const Napi::CallbackInfo&;
using Napi::Value;

/// The columns of an event, as `testing/events.ts` writes them.
enum Column : std::uint8_t { Type, Frame, Id, Amount, NoteId, Port, Channel, Key, IsRaw, ColumnCount };

void readSamples(const Value& value, SampleBuses& to) {
  const auto buses = value.As<Napi::Array>();
  to.resize(buses.Length());
  for (std::uint32_t b = 0; b < to.size(); ++b) {
    const auto channels = buses.Get(b).As<Napi::Array>();
    to[b].resize(channels.Length());
    for (std::uint32_t c = 0; c < to[b].size(); ++c) {
      Samples& samples = to[b][c];
      napi_typedarray_type type = napi_int8_array;
      napi_get_typedarray_info(value.Env(), channels.Get(c), &type, &samples.length, &samples.data, nullptr,
                               nullptr);
      samples.float64 = type == napi_float64_array;
      if (!samples.float64 && type != napi_float32_array) {
        throw Napi::TypeError::New(value.Env(), "A channel must be a Float32Array or a Float64Array");
      }
    }
  }
}

class PluginClass final : public Napi::ObjectWrap<PluginClass> {
  // The base class has a method of this name.
  using Value = Napi::Value;

 public:
  explicit PluginClass(Info info) : ObjectWrap(info), path_(registerPluginPath(textOf(info[0]))) {
    const auto options = info[1].As<Napi::Object>();
    timeoutMs_ = uintOf(options.Get("timeoutMs"));
    const host::LoadOptions load{textOf(options.Get("id")), boolOf(options.Get("bareHost"))};
    const bool watchRealtime = boolOf(options.Get("watchRealtime"));
    guarded("loading", [&] { session_ = std::make_unique<Session>(path_, load, watchRealtime); });
  }

  ~PluginClass() override {
    try {
      runGuarded(
          {path_, "being destroyed", timeoutMs_},
          [](void* session) { delete static_cast<Session*>(session); }, session_.release());
    } catch (const Fault& fault) {
      std::fprintf(stderr, "error: %s %s while being destroyed\n", path_, fault.what.c_str());
    }
  }

  static Napi::Function define(Napi::Env env) {
    using Self = PluginClass;
    const std::pair<const char*, InstanceMethodCallback> table[] = {
        {"close", &Self::close},
        {"identity", &Self::identity},
        {"params", &Self::params},
        {"ports", &Self::ports},
        {"setLayout", &Self::setLayout},
        {"paramValue", &Self::paramValue},
        {"paramToText", &Self::paramToText},
        {"textToParam", &Self::textToParam},
        {"convertValue", &Self::convertValue},
        {"activate", &Self::activate},
        {"deactivate", &Self::deactivate},
        {"timing", &Self::timing},
        {"wantsRestart", &Self::wantsRestart},
        {"process", &Self::process},
        {"reset", &Self::reset},
        {"flush", &Self::flush},
        {"saveState", &Self::saveState},
        {"loadState", &Self::loadState},
        {"pump", &Self::pump},
        {"takeEvents", &Self::takeEvents},
        {"takeRequests", &Self::takeRequests},
        {"takeViolations", &Self::takeViolations},
        {"openPage", &Self::openPage},
        {"closePage", &Self::closePage},
        {"pageSize", &Self::pageSize},
        {"pageResource", &Self::pageResource},
        {"sendFromPage", &Self::sendFromPage},
        {"takePageMessages", &Self::takePageMessages},
        {"takeMenuRequests", &Self::takeMenuRequests},
        {"setTrack", &Self::setTrack},
        {"setIndication", &Self::setIndication},
    };
    std::vector<PropertyDescriptor> methods;
    for (const auto& [name, method] : table) methods.push_back(InstanceMethod(name, method));
    return DefineClass(env, "Plugin", methods);
  }

 private:
  /// Every call into the plugin goes through here. `body` must not touch a JavaScript value.
  template <typename Body>
  void guarded(const char* activity, Body body) {
    std::string message;
    Value stack = Env().Undefined();
    try {
      return runGuarded(
          {path_, activity, timeoutMs_}, [](void* self) { (*static_cast<Body*>(self))(); }, &body);
    } catch (const Fault& fault) {
      // Destroying the session would call the plugin.
      [[maybe_unused]] const Session* abandoned = session_.release();
      message = std::string(path_) + " " + fault.what + " while " + activity;
      ending_ = "The plugin cannot be used: it " + fault.what + " earlier";
      stack = toJs(Env(), fault.stack);
    } catch (const std::exception& error) {
      message = error.what();
    } catch (...) {
      message = std::string(path_) + " threw an exception while " + activity;
    }
    RealtimeWatch::end();
    Napi::Error error = Napi::Error::New(Env(), message);
    error.Set("frames", stack);
    throw std::move(error);
  }

  Session& session() {
    if (!session_) throw Napi::Error::New(Env(), ending_);
    return *session_;
  }

  template <typename Body>
  auto ask(const char* activity, Body body) {
    host::Plugin& plugin = *session().plugin;
    decltype(body(plugin)) result{};
    guarded(activity, [&] { result = body(plugin); });
    return result;
  }

  template <typename Body>
  Value tell(const char* activity, Body body) {
    Session& current = session();
    guarded(activity, [&] { body(current); });
    return Env().Undefined();
  }

  template <typename T>
  Value optional(const std::optional<T>& value) {
    return value ? Value::From(Env(), *value) : Env().Undefined();
  }

  Value close(Info) {
    if (Session* closing = session_.release()) guarded("being destroyed", [&] { delete closing; });
    return Env().Undefined();
  }

  Value identity(Info) { return toJs(Env(), session().plugin->identity()); }
  Value params(Info) {
    const auto infos = ask("listing its parameters", [](auto& plugin) { return plugin.params(); });
    return toArray(Env(), infos, [&](const auto& info) { return toJs(Env(), info); });
  }
  Value ports(Info) {
    return toJs(Env(), ask("listing its buses", [](auto& plugin) { return plugin.ports(); }));
  }
  Value setLayout(Info info) {
    return Value::From(
        Env(), ask("changing its layout", [in = uintOf(info[0]), out = uintOf(info[1])](auto& plugin) {
          return plugin.setLayout(in, out);
        }));
  }

  Value paramValue(Info info) {
    return Value::From(
        Env(), ask("giving a value", [id = uintOf(info[0])](auto& plugin) { return plugin.paramValue(id); }));
  }
  Value paramToText(Info info) {
    return optional(
        ask("turning a value into text", [id = uintOf(info[0]), value = numberOf(info[1])](auto& plugin) {
          return plugin.paramToText(id, value);
        }));
  }
  Value textToParam(Info info) {
    return optional(
        ask("turning text into a value", [id = uintOf(info[0]), text = textOf(info[1])](auto& plugin) {
          return plugin.textToParam(id, text);
        }));
  }
  Value convertValue(Info info) {
    const auto convert = boolOf(info[2]) ? &host::Plugin::fromEventValue : &host::Plugin::toEventValue;
    return Value::From(
        Env(), ask("converting a value", [&, id = uintOf(info[0]), value = numberOf(info[1])](auto& plugin) {
          return (plugin.*convert)(id, value);
        }));
  }

  Value activate(Info info) {
    const auto from = info[0].As<Napi::Object>();
    const SessionSetup setup{.setup = {.sampleRate = numberOf(from.Get("sampleRate")),
                                       .maxFrames = uintOf(from.Get("maxFrames")),
                                       .float64 = boolOf(from.Get("float64")),
                                       .offline = boolOf(from.Get("offline"))},
                             .inPlace = boolOf(from.Get("inPlace")),
                             .sidechains = static_cast<AuxMode>(uintOf(from.Get("sidechains"))),
                             .extraOutputs = static_cast<AuxMode>(uintOf(from.Get("extraOutputs"))),
                             .outputFill = numberOf(from.Get("outputFill"))};
    return tell("activating", [&](Session& current) { current.activate(setup); });
  }
  Value deactivate(Info) {
    return tell("deactivating", [](Session& current) { current.plugin->deactivate(); });
  }
  Value timing(Info) {
    const auto [latency, tail] = ask("giving its latency and tail",
                                     [](auto& plugin) { return std::pair(plugin.latency(), plugin.tail()); });
    return Fields(Env())("latency", latency)("tail", tail);
  }
  Value wantsRestart(Info) { return Value::From(Env(), session().plugin->wantsRestart()); }

  /// Leaves values plain, since converting them calls the plugin.
  void readEvents(const Value& value) {
    events_.clear();
    plainEvents_.clear();
    if (!value.IsObject()) return;
    const auto rows = value.As<Napi::Object>().Get("rows").As<Napi::Float64Array>();
    const auto sysex = value.As<Napi::Object>().Get("sysex").As<Napi::Array>();
    for (std::size_t start = 0; start + ColumnCount <= rows.ElementLength(); start += ColumnCount) {
      const double* row = rows.Data() + start;
      const auto id = static_cast<std::uint32_t>(row[Id]);
      const auto byte = [&](int index) { return static_cast<std::uint8_t>(id >> 8 * index); };
      Event event{.type = static_cast<Event::Type>(row[Type]),
                  .frame = static_cast<std::uint32_t>(row[Frame]),
                  .paramId = id,
                  .value = row[Amount],
                  .noteId = static_cast<std::int32_t>(row[NoteId]),
                  .port = static_cast<std::int16_t>(row[Port]),
                  .channel = static_cast<std::int16_t>(row[Channel]),
                  .key = static_cast<std::int16_t>(row[Key]),
                  .expression = static_cast<host::Expression>(byte(0)),
                  .midi = {byte(0), byte(1), byte(2)}};
      if (event.type == Event::Type::Sysex) event.sysex = bytesOf(sysex.Get(id));
      if (event.type == Event::Type::Param && row[IsRaw] == 0) plainEvents_.push_back(events_.size());
      events_.push_back(event);
    }
  }
  std::span<const Event> convertedEvents(host::Plugin& plugin) {
    for (const std::size_t i : plainEvents_)
      events_[i].value = plugin.toEventValue(events_[i].paramId, events_[i].value);
    return events_;
  }

  Value process(Info info) {
    const std::uint32_t frames = uintOf(info[0]);
    const std::uint32_t offset = uintOf(info[1]);
    readSamples(info[2], inputs_);
    readSamples(info[3], outputs_);
    readEvents(info[4]);
    const auto transport = transportOf(info[5]);
    const auto status = ask("processing audio", [&](auto& plugin) {
      const host::Block block{.frames = frames,
                              .events = convertedEvents(plugin),
                              .transport = transport ? &*transport : nullptr};
      return session_->process(block, offset, inputs_, outputs_);
    });
    return Value::From(Env(), static_cast<int>(status));
  }
  Value reset(Info) {
    return tell("resetting", [](Session& current) { current.reset(); });
  }
  Value flush(Info info) {
    readEvents(info[0]);
    return tell("taking parameter changes",
                [&](Session& current) { current.flush(convertedEvents(*current.plugin)); });
  }

  Value saveState(Info info) {
    const auto options = streamOptionsOf(info[0]);
    return toJs(Env(), ask("saving its state", [&](auto& plugin) { return plugin.saveState(options); }));
  }
  Value loadState(Info info) {
    return tell("loading state", [state = bytesOf(info[0]), options = streamOptionsOf(info[1])](
                                     Session& current) { current.plugin->loadState(state, options); });
  }
  Value pump(Info info) {
    return tell("running its timers and callbacks",
                [expire = boolOf(info[0])](Session& current) { current.pump(0, expire); });
  }

  Value takeEvents(Info) {
    tell("converting a value", [](Session& current) { current.collectEdits(); });
    return toArray(Env(), std::exchange(session().sent, {}), [&](const SentEvent& sent) -> Value {
      const Event& from = sent.event;
      Fields to(Env());
      to("type", static_cast<int>(from.type))("frame", sent.frame)("paramId", from.paramId)("value",
                                                                                            from.value);
      to("noteId", from.noteId)("port", from.port)("channel", from.channel)("key", from.key);
      if (from.type == Event::Type::Midi) to("bytes", toJs(Env(), from.midi));
      if (from.type == Event::Type::Sysex) to("bytes", toJs(Env(), sent.sysex));
      return to("expression", static_cast<int>(from.expression));
    });
  }
  Value takeRequests(Info) {
    return toArray(Env(), session().plugin->takeRequests(), [&](const host::Request& from) -> Value {
      return Fields(Env())("type", from.type)("detail", from.detail)("whileActivating", from.whileActivating);
    });
  }
  Value takeViolations(Info) {
    auto& watch = session().watch;
    if (!watch) return Env().Undefined();
    const Value result =
        toArray(Env(), watch->violations(), [&](const RealtimeWatch::Violation& from) -> Value {
          Fields to(Env());
          to("kind", from.kind)("function", from.function)("count", from.count);
          return to("frames", toJs(Env(), from.stack.describe(false)));
        });
    watch->clear();
    return result;
  }

  host::Editor& page() {
    if (!session().page) throw Napi::Error::New(Env(), "The editor is closed");
    return *session().page;
  }
  Value openPage(Info info) {
    return optional(ask("opening its editor", [&, hasMenus = boolOf(info[0])](auto&) {
      return session_->openPage(hasMenus) ? std::optional(session_->page->pageUri()) : std::nullopt;
    }));
  }
  Value closePage(Info) {
    return tell("closing its editor", [](Session& current) {
      current.page.reset();
      current.pageMessages.clear();
    });
  }
  /// Proposes a size first, if there is one.
  Value pageSize(Info info) {
    host::Editor& editor = page();
    const auto wanted =
        info.Length() == 2 ? std::optional(host::Size{uintOf(info[0]), uintOf(info[1])}) : std::nullopt;
    const host::Size size = ask("sizing its editor", [&](auto&) {
      if (wanted && editor.canResize()) editor.setSize(editor.adjustSize(*wanted));
      return editor.size();
    });
    return Fields(Env())("width", size.width)("height", size.height);
  }
  Value pageResource(Info info) {
    const auto resource = ask("serving its page", [&editor = page(), path = textOf(info[0])](auto&) {
      return editor.pageResource(path);
    });
    if (!resource) return Env().Undefined();
    return Fields(Env())("mimeType", resource->mimeType)("data", toJs(Env(), resource->data));
  }
  Value sendFromPage(Info info) {
    return Value::From(Env(),
                       ask("hearing from its page", [&editor = page(), bytes = bytesOf(info[0])](auto&) {
                         return editor.sendFromPage(bytes);
                       }));
  }
  Value takePageMessages(Info) {
    return toArray(Env(), std::exchange(session().pageMessages, {}),
                   [&](const auto& bytes) { return toJs(Env(), bytes); });
  }
  Value takeMenuRequests(Info) {
    return toArray(Env(), std::exchange(session().menuRequests, {}),
                   [&](const auto& menu) { return toJs(Env(), menu); });
  }
  Value setTrack(Info info) {
    const host::Track track{textOf(info[0]), uintOf(info[1])};
    return tell("hearing of its track", [&](Session& current) { current.plugin->setTrack(track); });
  }
  Value setIndication(Info info) {
    return tell("hearing of a parameter", [id = uintOf(info[0]), to = indicationOf(info[1])](
                                              Session& current) { current.plugin->setIndication(id, to); });
  }

  const char* path_;
  std::uint32_t timeoutMs_ = 0;
  std::unique_ptr<Session> session_;
  std::string ending_ = "The plugin is closed";
  SampleBuses inputs_;
  SampleBuses outputs_;
  std::vector<Event> events_;
  std::vector<std::size_t> plainEvents_;
};

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("Plugin", PluginClass::define(env));
  exports.Set("AudioReader", defineReaderClass(env));
  exports.Set("AudioWriter", defineWriterClass(env));
  exports.Set("removeOnDeath", Napi::Function::New(env, [](Info info) { removeOnDeath(textOf(info[0])); }));
  return exports;
}

}  // namespace

NODE_API_MODULE(trimpot_addon, initialize)

}  // namespace trimpot::addon

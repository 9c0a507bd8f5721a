#pragma once

// The CLAP API, from the upstream headers or from the subset of 1.1.1 that Debian ships.

#if __has_include(<clap/clap.h>)
#include <clap/clap.h>
#else
#include <clap/entry.h>
#include <clap/ext/audio-ports.h>
#include <clap/ext/gui.h>
#include <clap/ext/latency.h>
#include <clap/ext/note-ports.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/ext/thread-check.h>
#include <clap/ext/timer-support.h>
#include <clap/plugin-factory.h>
#include <trimpot/formats/clap_missing_extensions.h>
#endif

#if __has_include(<clap/ext/draft/webview.h>)
#include <clap/ext/draft/webview.h>
#else
#include <trimpot/formats/clap_missing_webview.h>
#endif

#if !__has_include(<clap/ext/context-menu.h>)
#include <trimpot/formats/clap_missing_editor.h>
#include <trimpot/formats/clap_missing_presets.h>
#include <trimpot/formats/clap_missing_routing.h>
#endif

namespace trimpot {

/// `CLAP_PARAM_IS_ENUM`, which older headers lack and older hosts ignore.
inline constexpr clap_param_info_flags clapParamIsEnum = 1U << 16;

/// Trimpot's own extension. CLAP has no way to get the plain value of a parameter that runs from 0 to 1, and
/// the test kit and the commands speak in plain values.
struct PlainValues {
  static constexpr char id[] = "dev.trimpot.plain-values/1";
  /// [thread-safe]
  double(CLAP_ABI* convert)(clap_id paramId, double value, bool toPlain);
};

/// What hosts from before CLAP 1.2 ask for. The layouts are the final ones, and later headers may drop the
/// ids.
inline constexpr char clapPresetLoadDraftId[] = "clap.preset-load.draft/2";
inline constexpr char clapPresetDiscoveryDraftId[] = "clap.preset-discovery-factory/draft-2";

}  // namespace trimpot

#pragma once

// The messages between a page and the plugin. `web-ui/bridge/protocol.ts` lists their fields.

#include "wire.h"

namespace trimpot::gui {

constexpr std::uint32_t protocolVersion = 1;
constexpr std::size_t maxPacketBytes = std::size_t{32} << 20;
/// What may wait for a page that is loading or slow.
constexpr std::size_t maxQueuedBytes = 2 * maxPacketBytes;
constexpr std::size_t maxResourceBytes = std::size_t{64} << 20;
/// A file, or a call's arguments or result. Beyond `maxUncutBytes` it goes in pieces.
constexpr std::size_t maxTransferBytes = std::size_t{512} << 20;
constexpr std::size_t maxUncutBytes = std::size_t{1} << 20;
constexpr std::size_t pieceBytes = std::size_t{128} << 10;

enum class ToPlugin : std::uint8_t {
  Hello = 1,
  Goodbye,
  Pong,
  UnusedKey,
  Evaluated,
  Subscribe,
  FramesSeen,
  Log,
  // From here on, requests.
  BeginGesture = 16,
  SetValue,
  EndGesture,
  SetUiState,
  Call,
  Invoke,
  ParamToText,
  TextToParam,
  Resize,
  ListPresets,
  LoadPreset,
  SavePreset,
  DeletePreset,
  ShowParamMenu,
  ExportPreset,
  ImportPreset,
  ChooseFiles,
  LoadFile,
  SaveFile,
  MakeCopy,
  Upload = 64,
  Download,
  DecodeCall,
};

enum class ToPage : std::uint8_t {
  Welcome = 128,
  Resolved,
  Rejected,
  Param,
  Frame,
  Event,
  NamedEvent,
  UiState,
  PresetsChanged,
  Evaluate,
  Ping,
  Surroundings,
  StreamStopped,
  Drag,
};

/// A key that the page had no use for.
struct UnusedKey {
  enum Modifier : std::uint8_t { Shift = 1, Control = 2, Alt = 4, Meta = 8 };
  bool down = false;
  std::uint8_t modifiers = 0;
  std::uint32_t keyCode = 0;  ///< A Windows virtual key.
  std::string_view code;      ///< `KeyboardEvent.code`.

  static UnusedKey read(Reader& message) {
    return {message.u8() != 0, message.u8(), message.u32(), message.text()};
  }
  Writer& write(Writer& message) const { return message.u8(down).u8(modifiers).u32(keyCode).text(code); }
};

}  // namespace trimpot::gui

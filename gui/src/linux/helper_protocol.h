#pragma once

// What the plugin and its helper say over their socket, in the fields of `wire.h`. They are built
// together, so there is no version.

#include <cstddef>
#include <cstdint>

#include "../protocol.h"

namespace trimpot::gui {

/// The descriptors that the launcher starts with.
constexpr int socketFd = 3;
constexpr int helperFd = 4;
constexpr int launcherFd = 5;

constexpr const char* resourceScheme = "trimpot";
constexpr std::size_t maxHelperMessageBytes = maxResourceBytes + 4096;

enum class ToHelper : std::uint8_t {
  /// u32 window, u32 background, u8 debug, u8 GPU, u8 network, u8 sandbox, then texts: origin,
  /// bridge script, init script, security policy, user agent.
  Start,
  Navigate,          ///< text URL
  Bounds,            ///< u32 width, u32 height, f64 scale
  Visible,           ///< u8
  Focus,             ///< u8
  Packet,            ///< bytes
  Key,               ///< `UnusedKey`
  Resource,          ///< u32 request, u8 found, text type, bytes
  NavigationAnswer,  ///< u32 request, u8 may start
  ShowFileDialog,    ///< `FileDialog`
  CloseFileDialog,
};

enum class FromHelper : std::uint8_t {
  Packet,              ///< bytes
  ResourceRequest,     ///< u32 request, text URL
  PageReplaced,        ///< text URL
  Lost,                ///< text reason
  Failed,              ///< text message
  NavigationStarting,  ///< u32 request, text URL
  NavigationEnded,     ///< text URL, text error
  FilesChosen,         ///< u8 for saving, list of text
  FilesDragged,        ///< u8 `DragStep`, f64 x, f64 y, list of text
};

}  // namespace trimpot::gui

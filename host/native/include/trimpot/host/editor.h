#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace trimpot::host {

struct Size {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  bool operator==(const Size&) const = default;
};

struct Resource {
  std::string mimeType;
  std::vector<std::uint8_t> data;
};

/// A plugin asks for the host's menu for a parameter, at a point of its window.
struct MenuRequest {
  std::uint32_t paramId = 0;
  std::int32_t x = 0;
  std::int32_t y = 0;
};

/// Colours are 0xAARRGGBB, or 0 for none.
struct Track {
  /// In CLAP, one of 256 bytes or more fills its field with no zero, as a careless host's would.
  std::string name;
  std::uint32_t color = 0;
};

/// What `clap.param-indication` tells of one parameter.
struct Indication {
  std::uint32_t automationState = 0;
  std::uint32_t automationColor = 0;
  bool mapped = false;
  std::uint32_t mappingColor = 0;
  std::string label;
  std::string description;
};

enum class EditorKind : std::uint8_t {
  /// In an X11 window or an HWND of the host's.
  Native,
  /// A page that the host shows (`clap.webview/3`).
  HostedPage,
};

/// A plugin's editor. Destroying it closes it, which must happen before the plugin is destroyed.
/// Everything here is [main-thread].
class Editor {
 public:
  virtual ~Editor() = default;

  /// Embeds the editor in an X11 `Window` or an `HWND`; 0 for a hosted page. Call `show` next.
  virtual bool attach(std::uintptr_t parent) = 0;
  /// These two play the orders in which VST3 hosts call a view, and CLAP ignores them. A view has its frame
  /// from the start.
  virtual void detach() {}
  virtual void setHasFrame(bool /*hasFrame*/) {}
  virtual void show() = 0;
  virtual void hide() = 0;
  virtual bool setScale(double scale) = 0;
  /// CLAP has no such call, and ignores it.
  virtual void setFocus(bool /*focused*/) {}

  virtual Size size() = 0;
  virtual bool canResize() = 0;
  /// The nearest size that the editor accepts.
  virtual Size adjustSize(Size size) = 0;
  virtual bool setSize(Size size) = 0;

  /// The plugin asks for a size. Resize the parent and return the size that it now has, or refuse with
  /// `nullopt`. The editor is then told as its format requires. When unset, every request is granted.
  std::function<std::optional<Size>(Size)> onResizeRequest;
  /// Whether a VST3 view gets the `onSize` that the specification promises after a request.
  bool confirmsResize = true;
  /// The host has menus only while this is set. It may pump the run loop, close the editor or destroy the
  /// plugin, as long as another instance keeps the library loaded.
  std::function<void(MenuRequest)> onMenuRequest;

  /// Where a hosted page starts.
  virtual std::string pageUri() { return {}; }
  virtual std::optional<Resource> pageResource(const std::string& /*path*/) { return {}; }
  /// Hands the plugin a message from its hosted page.
  virtual bool sendFromPage(std::span<const std::uint8_t> /*message*/) { return false; }
  /// The plugin has a message for its hosted page.
  std::function<void(std::span<const std::uint8_t>)> onMessageToPage;
};

}  // namespace trimpot::host

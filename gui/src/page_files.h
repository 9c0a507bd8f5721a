#pragma once

// The files that the user has chosen or dropped. Their paths stay here: the page knows each by a token, which
// lasts as long as the page. [main-thread]

#include <optional>

#include "backend.h"
#include "transfers.h"

namespace trimpot::gui {

class PageFiles {
 public:
  PageFiles(Webview& webview, Transfers& transfers) : webview_(webview), transfers_(transfers) {}

  /// Each of these answers its request later, or throws.
  void choose(std::uint32_t requestId, Reader& request, Backend& backend);
  void read(std::uint32_t requestId, Reader& request);
  void write(std::uint32_t requestId, Reader& request);
  /// A browser tells no paths, so a page that the host shows gives the engine a copy.
  void copy(std::uint32_t requestId, Reader& request);

  void chosen(const Paths& paths);
  void dragged(DragStep step, double x, double y, const Paths& paths);
  void pageClosed(Backend* backend);

  bool isEmpty() const { return readable_->empty(); }
  /// Reads a call's arguments with the files so far. Any thread may use it.
  detail::RecordReader argumentReader(ByteView arguments) const;

 private:
  using Tokens = std::map<std::string, std::string, std::less<>>;
  enum class Access : std::uint8_t { Read, Write };

  /// Measures the files, gives each a token, and posts `start` with their list.
  void grant(Writer start, Paths paths, Access access);

  Webview& webview_;
  Transfers& transfers_;
  /// Replaced and never changed, since jobs share it.
  std::shared_ptr<const Tokens> readable_ = std::make_shared<Tokens>();
  /// Each is good for one write.
  Tokens writable_;
  std::optional<std::pair<std::uint32_t, Access>> dialog_;
};

}  // namespace trimpot::gui

#include "page_files.h"

#include <algorithm>
#include <fstream>

#include "../../core/src/state/preset_paths.h"
#include "webview.h"

namespace trimpot::gui {
namespace {

namespace fs = std::filesystem;
using presets::pathOf;
using presets::utf8Of;
using Cancelled = BackgroundJobs::Cancelled;

std::string fileNameOf(const std::string& path) { return utf8Of(pathOf(path).filename()); }

/// The page's text, as a name that leads to no other folder and no device.
std::string plainName(std::string_view text) {
  std::string name = toUtf8(toUtf16(text));
  const auto isUnfit = [](char c) {
    return static_cast<unsigned char>(c) < ' ' || presets::notInFileNames.find(c) != std::string::npos;
  };
  std::ranges::replace_if(name, isUnfit, '_');
  return name == "." || name == ".." || presets::isDeviceName(name) ? '_' + name : name;
}

template <typename Tokens>
std::string pathFor(const Tokens& tokens, std::string_view token) {
  const auto found = tokens.find(token);
  if (found == tokens.end()) throw std::runtime_error("that is not a file that the user chose");
  return found->second;
}

/// A message for the page names the file and the cause, but not the folder.
template <typename Work>
auto withFile(const char* verb, const std::string& path, const Work& work) {
  const std::string start = std::string("Cannot ") + verb + " \"" + fileNameOf(path) + "\": ";
  try {
    return work(pathOf(path));
  } catch (const std::system_error& error) {
    throw std::runtime_error(start + error.code().message());
  } catch (const std::exception& error) {
    throw std::runtime_error(start + error.what());
  }
}

/// A pipe or a device would never end, or would be replaced.
void refuseOddFile(const fs::path& file) {
  if (fs::exists(file) && !fs::is_regular_file(file)) throw std::runtime_error("it is not a plain file");
}

/// Not `fs::file_size`: the C library of Windows refuses the prefix of a long path there.
std::uintmax_t measure(const fs::path& file) {
  refuseOddFile(file);
  const std::streamoff size = std::ifstream(file, std::ios::binary | std::ios::ate).tellg();
  if (size < 0) throw std::system_error(errno, std::generic_category());
  return static_cast<std::uintmax_t>(size);
}

Bytes readWhole(const fs::path& file, Cancelled cancelled) {
  const std::uintmax_t size = measure(file);
  if (size > maxTransferBytes) throw std::length_error("it is over the limit of 512 MiB");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw std::system_error(errno, std::generic_category());
  Bytes data;
  data.reserve(size);
  while (data.size() < size && !cancelled) {
    const std::size_t count = std::min<std::size_t>(size - data.size(), 1 << 20);
    data.resize(data.size() + count);
    stream.read(reinterpret_cast<char*>(&data[data.size() - count]), static_cast<std::streamsize>(count));
    if (!stream) throw std::runtime_error("it ended early");
  }
  return data;
}

/// A copy is never removed, since a saved project may hold its path. The same content gets the same
/// place.
std::string writeCopy(const fs::path& name, std::string_view content) {
  const fs::path copies = platform::userDataFolder() / "trimpot" / "copies";
  const fs::path folder = copies / std::to_string(std::hash<std::string_view>()(content));
  fs::create_directories(folder);
  platform::writeFileAtomically(folder / name, content);
  return utf8Of(folder / name);
}

}  // namespace

void PageFiles::choose(std::uint32_t requestId, Reader& request, Backend& backend) {
  if (webview_.isHosted()) throw std::runtime_error("a page that the host shows has its browser's dialogs");
  if (dialog_) throw std::runtime_error("A file dialog is open already");
  FileDialog dialog = FileDialog::read(request);
  dialog.name = plainName(dialog.name);
  dialog_ = {requestId, dialog.save ? Access::Write : Access::Read};
  backend.showFileDialog(dialog);
}

void PageFiles::chosen(const Paths& paths) {
  if (!dialog_) return;
  const auto [requestId, access] = *dialog_;
  dialog_.reset();
  grant(Writer(ToPage::Resolved).u32(requestId), paths, access);
}

void PageFiles::dragged(DragStep step, double x, double y, const Paths& paths) {
  Writer message(ToPage::Drag);
  message.u8(static_cast<std::uint8_t>(step)).f64(x).f64(y);
  if (step == DragStep::Dropped) return grant(message, paths, Access::Read);
  message.u32(static_cast<std::uint32_t>(paths.size()));
  for (const std::string& path : paths) message.text("").text(fileNameOf(path)).f64(0);
  webview_.post(message);
}

void PageFiles::grant(Writer start, Paths paths, Access access) {
  transfers_.jobs().start([this, message = std::move(start), paths = std::move(paths),
                           access](Cancelled) mutable {
    // Never the same twice, so that one which a page has kept from before stands for no other file.
    static std::atomic<std::uint64_t> grants{0};
    const std::string prefix = std::to_string(std::chrono::system_clock::now().time_since_epoch().count()) +
                               '-' + std::to_string(++grants);
    Tokens granted;
    message.u32(static_cast<std::uint32_t>(paths.size()));
    for (const std::string& path : paths) {
      const std::string token = prefix + '-' + std::to_string(granted.size());
      std::uintmax_t size = 0;
      succeeds([&] { size = measure(pathOf(path)); });
      message.text(token).text(fileNameOf(path)).f64(static_cast<double>(size));
      granted[token] = path;
    }
    return [this, message, granted, access]() mutable {
      if (access == Access::Write) {
        writable_.merge(granted);
      } else {
        granted.insert(readable_->begin(), readable_->end());
        readable_ = std::make_shared<Tokens>(std::move(granted));
      }
      webview_.post(message);
    };
  });
}

void PageFiles::read(std::uint32_t requestId, Reader& request) {
  transfers_.answerLater(
      requestId, [this, requestId, path = pathFor(*readable_, request.text())](Cancelled cancelled) {
        Bytes data = withFile("read", path, [&](const fs::path& file) { return readWhole(file, cancelled); });
        return [this, requestId, data = std::move(data)]() mutable {
          transfers_.reply(requestId, std::move(data));
        };
      });
}

void PageFiles::write(std::uint32_t requestId, Reader& request) {
  const std::string token(request.text());
  const std::string path = pathFor(writable_, token);
  writable_.erase(token);
  // Never cancelled: the user has asked for this file, and may close the editor at once.
  transfers_.answerLater(requestId, [this, requestId, path,
                                     data = transfers_.takeUpload(request.u32())](Cancelled) {
    withFile("save", path, [&](const fs::path& file) {
      refuseOddFile(file);
      platform::writeFileAtomically(fs::is_symlink(file) ? fs::weakly_canonical(file) : file, asText(data));
    });
    return [this, requestId] { webview_.post(Writer(ToPage::Resolved).u32(requestId)); };
  });
}

void PageFiles::copy(std::uint32_t requestId, Reader& request) {
  if (!webview_.isHosted()) throw std::runtime_error("only a page that the host shows may copy a file");
  const std::string name = plainName(request.text());
  transfers_.answerLater(requestId, [this, requestId, name,
                                     data = transfers_.takeUpload(request.u32())](Cancelled) {
    const std::string path =
        withFile("copy", name, [&](const fs::path& file) { return writeCopy(file, asText(data)); });
    return [this, requestId, path] { grant(Writer(ToPage::Resolved).u32(requestId), {path}, Access::Read); };
  });
}

detail::RecordReader PageFiles::argumentReader(ByteView arguments) const {
  return {arguments, [tokens = readable_](const std::string& token) { return pathFor(*tokens, token); }};
}

void PageFiles::pageClosed(Backend* backend) {
  readable_ = std::make_shared<Tokens>();
  writable_.clear();
  if (!dialog_) return;
  dialog_.reset();
  if (backend) backend->closeFileDialog();
}

}  // namespace trimpot::gui

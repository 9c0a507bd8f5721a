#include "transfers.h"

#include <algorithm>

#include "webview.h"

namespace trimpot::gui {

void Transfers::receivePiece(Reader& request) {
  const std::size_t size = request.u32();
  const std::size_t offset = request.u32();
  const ByteView piece = request.bytes();
  if (size > maxTransferBytes) throw std::length_error("the data is over the limit of 512 MiB");
  if (offset == 0) upload_ = Bytes();
  if (offset != upload_.size() || offset + piece.size() > size)
    throw std::runtime_error("a piece is out of place");
  // Growing by steps would copy all of it on this thread, but a size that is only claimed gets no memory.
  if (offset >= maxUncutBytes) upload_.reserve(size);
  upload_.insert(upload_.end(), piece.begin(), piece.end());
}

Bytes Transfers::takeUpload(std::size_t size) {
  if (size == 0) return {};
  if (size != upload_.size()) throw std::runtime_error("a piece is missing");
  return std::exchange(upload_, {});
}

void Transfers::reply(std::uint32_t requestId, Bytes data) {
  Writer resolved(ToPage::Resolved);
  resolved.u32(requestId);
  if (data.size() <= maxUncutBytes) return webview_.reply(requestId, resolved.bytes(data));
  if (data.size() > maxTransferBytes) {
    webview_.reject(requestId, "the result is over the limit of 512 MiB");
    return jobs_.discard(std::move(data));
  }
  webview_.reply(requestId, resolved.bytes({}).u32(requestId).u32(static_cast<std::uint32_t>(data.size())));
  downloads_[requestId] = std::move(data);
}

void Transfers::sendPiece(Reader& request, Writer& reply) {
  const auto found = downloads_.find(request.u32());
  const std::size_t offset = request.u32();
  if (found == downloads_.end() || offset >= found->second.size())
    throw std::runtime_error("there is no such piece");
  const ByteView rest = ByteView(found->second).subspan(offset);
  reply.bytes(rest.first(std::min(rest.size(), pieceBytes)));
  if (rest.size() <= pieceBytes) jobs_.discard(std::move(downloads_.extract(found).mapped()));
}

void Transfers::answerLater(std::uint32_t requestId, BackgroundJobs::Job job) {
  jobs_.start(std::move(job),
              [this, requestId](std::string_view cause) { webview_.reject(requestId, cause); });
}

void Transfers::pageClosed() {
  jobs_.cancel();
  upload_ = Bytes();
  downloads_.clear();
}

}  // namespace trimpot::gui

// Audio files through libsndfile, a piece at a time. JavaScript opens and closes the descriptors.

#include <fcntl.h>
#include <sndfile.h>
#include <unistd.h>

#include <algorithm>
#include <future>

#include "values.h"

namespace trimpot::addon {
namespace {

using Info = const Napi::CallbackInfo&;
using File = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

/// Small enough for the interleaved copy to stay in the cache.
constexpr std::size_t pieceFrames = 8192;

/// Large enough to be worth a thread's start.
constexpr std::size_t batchSamples = 1 << 18;

/// Calls `body` with the channel count, as a constant for stereo, so that its loops are vectorised.
template <typename Body>
void withChannelCount(std::size_t count, Body body) {
  if (count == 2) return body(std::integral_constant<std::size_t, 2>());
  body(count);
}

std::vector<float*> channelsOf(const Napi::Value& value, int count, std::size_t frames) {
  std::vector<float*> channels;
  for (int c = 0; c < count; ++c) {
    auto array = value.As<Napi::Array>().Get(c).As<Napi::Float32Array>();
    if (array.ByteLength() < frames * sizeof(float))
      throw Napi::RangeError::New(value.Env(), "A channel is too short");
    channels.push_back(array.Data());
  }
  return channels;
}

/// A file as libsndfile should see it: ranges of the real one, and bytes that stand in for others.
struct Source {
  struct Piece {
    sf_count_t end = 0;
    /// From a position in the source to one in the file or in `bytes`.
    sf_count_t shift = 0;
    std::vector<std::uint8_t> bytes;
  };

  int fd = -1;
  bool hideSize = false;
  std::vector<Piece> pieces;
  sf_count_t size = 0;
  sf_count_t position = 0;

  void add(const Napi::Value& piece) {
    if (piece.IsTypedArray()) {
      const auto bytes = bytesOf(piece);
      pieces.push_back({size + std::ssize(bytes), -size, {bytes.begin(), bytes.end()}});
    } else {
      const auto start = static_cast<sf_count_t>(numberOf(piece.As<Napi::Array>().Get(0U)));
      const auto end = static_cast<sf_count_t>(numberOf(piece.As<Napi::Array>().Get(1U)));
      pieces.push_back({size + std::max<sf_count_t>(end - start, 0), start - size, {}});
    }
    size = pieces.back().end;
  }

  static Source& of(void* self) { return *static_cast<Source*>(self); }
  static sf_count_t length(void* self) { return of(self).size; }
  static sf_count_t tell(void* self) { return of(self).position; }
  static sf_count_t seek(sf_count_t offset, int whence, void* self) {
    Source& source = of(self);
    const sf_count_t base = whence == SEEK_CUR ? source.position : whence == SEEK_END ? source.size : 0;
    if ((whence == SEEK_END && source.hideSize) || offset < -base || offset > SF_COUNT_MAX - base) return -1;
    return source.position = base + offset;
  }
  static sf_count_t read(void* buffer, sf_count_t wanted, void* self) {
    Source& source = of(self);
    sf_count_t done = 0;
    while (done < wanted && source.position < source.size) {
      const Piece& piece = *std::ranges::upper_bound(source.pieces, source.position, {}, &Piece::end);
      auto* to = static_cast<std::uint8_t*>(buffer) + done;
      const sf_count_t from = source.position + piece.shift;
      sf_count_t count = std::min(wanted - done, piece.end - source.position);
      if (piece.bytes.empty())
        count = pread(source.fd, to, count, from);
      else
        std::copy_n(piece.bytes.begin() + from, count, to);
      if (count <= 0) break;
      done += count;
      source.position += count;
    }
    return done;
  }
};

class Reader final : public Napi::ObjectWrap<Reader> {
 public:
  explicit Reader(Info info) : ObjectWrap(info) {
    source_.fd = static_cast<int>(uintOf(info[0]));
    const auto pieces = info[1].As<Napi::Array>();
    for (std::uint32_t i = 0; i < pieces.Length(); ++i) source_.add(pieces.Get(i));
    source_.hideSize = boolOf(info[2]);
    SF_VIRTUAL_IO io{Source::length, Source::seek, Source::read, nullptr, Source::tell};
    file_.reset(sf_open_virtual(&io, SFM_READ, &format_, &source_));
    if (!file_) throw Napi::Error::New(Env(), sf_strerror(nullptr));
    auto self = info.This().As<Napi::Object>();
    self.Set("sampleRate", format_.samplerate);
    self.Set("channels", format_.channels);
    self.Set("frames", static_cast<double>(format_.frames));
  }

  Napi::Value read(Info info) {
    const std::size_t frames = uintOf(info[1]);
    const auto channels = channelsOf(info[0], format_.channels, frames);
    std::size_t done = 0;
    while (file_ && done < frames) {
      const auto wanted = static_cast<sf_count_t>(std::min(pieceFrames, frames - done));
      // libsndfile is slow to convert 16-bit files, the commonest, and would turn 32-bit FLAC upside down.
      const sf_count_t count = (format_.format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_16
                                   ? readPiece(sf_readf_short, shorts_, 0x1p-15F, channels, done, wanted)
                               : (format_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC
                                   ? readPiece(sf_readf_int, ints_, 0x1p-31F, channels, done, wanted)
                                   : readPiece(sf_readf_float, floats_, 1, channels, done, wanted);
      if (sf_error(file_.get())) throw Napi::Error::New(Env(), sf_strerror(file_.get()));
      if (count <= 0) break;
      done += count;
    }
    return Napi::Value::From(Env(), done);
  }

  void close(Info) { file_.reset(); }

 private:
  template <typename Sample>
  sf_count_t readPiece(sf_count_t (*readFrames)(SNDFILE*, Sample*, sf_count_t), std::vector<Sample>& buffer,
                       float scale, const std::vector<float*>& channels, std::size_t start,
                       sf_count_t wanted) {
    buffer.resize(pieceFrames * channels.size());
    const sf_count_t frames = readFrames(file_.get(), buffer.data(), wanted);
    withChannelCount(channels.size(), [&, from = buffer.data(), to = channels.data()](auto count) {
      for (sf_count_t i = 0; i < frames; ++i) {
        for (std::size_t c = 0; c < count; ++c)
          to[c][start + i] = static_cast<float>(from[i * count + c]) * scale;
      }
    });
    return frames;
  }

  Source source_;
  SF_INFO format_{};
  File file_{nullptr, sf_close};
  std::vector<float> floats_;
  std::vector<short> shorts_;
  std::vector<int> ints_;
};

class Writer final : public Napi::ObjectWrap<Writer> {
 public:
  explicit Writer(Info info) : ObjectWrap(info) {
    format_.samplerate = static_cast<int>(uintOf(info[1]));
    format_.channels = static_cast<int>(uintOf(info[2]));
    format_.format = static_cast<int>(uintOf(info[3]));
    // libsndfile closes a descriptor that it refuses, even when told not to, so it gets its own.
    const int descriptor = fcntl(static_cast<int>(uintOf(info[0])), F_DUPFD_CLOEXEC, 0);
    file_.reset(sf_open_fd(descriptor, SFM_WRITE, &format_, SF_TRUE));
    if (!file_) throw Napi::Error::New(Env(), sf_strerror(nullptr));
    // The peak chunk holds a time, and would make equal audio into different files.
    sf_command(file_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
    sf_command(file_.get(), SFC_SET_CLIPPING, nullptr, SF_TRUE);
    sf_command(file_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  }

  void write(Info info) {
    const std::size_t start = uintOf(info[1]);
    const std::size_t end = std::max<std::size_t>(start, uintOf(info[2]));
    const auto channels = channelsOf(info[0], format_.channels, end);
    const std::size_t needed = filled_ + (end - start) * channels.size();
    if (filling_.size() < needed) filling_.resize(needed);
    withChannelCount(channels.size(),
                     [&, from = channels.data(), to = filling_.data() + filled_](auto count) {
                       for (std::size_t i = 0; i < end - start; ++i) {
                         for (std::size_t c = 0; c < count; ++c) to[i * count + c] = from[c][start + i];
                       }
                     });
    filled_ = needed;
    if (filled_ >= batchSamples) startBatch();
  }

  void close(Info) {
    if (!file_) return;
    startBatch();
    finishBatch();
    if (const int error = sf_close(file_.release())) throw Napi::Error::New(Env(), sf_error_number(error));
  }

 private:
  /// The disk takes one batch while the plugin makes the next.
  void startBatch() {
    finishBatch();
    std::swap(filling_, writing_);
    batch_ =
        std::async(std::launch::async, [this, count = static_cast<sf_count_t>(std::exchange(filled_, 0))] {
          return count == 0 || sf_write_float(file_.get(), writing_.data(), count) == count;
        });
  }

  void finishBatch() {
    if (!batch_.valid() || batch_.get()) return;
    const std::string cause = sf_strerror(file_.get());
    file_.reset();
    throw Napi::Error::New(Env(), cause);
  }

  SF_INFO format_{};
  File file_{nullptr, sf_close};
  std::vector<float> filling_;
  std::size_t filled_ = 0;
  std::vector<float> writing_;
  std::future<bool> batch_;
};

}  // namespace

Napi::Function defineReaderClass(Napi::Env env) {
  return Reader::DefineClass(
      env, "AudioReader",
      {Reader::InstanceMethod("read", &Reader::read), Reader::InstanceMethod("close", &Reader::close)});
}

Napi::Function defineWriterClass(Napi::Env env) {
  return Writer::DefineClass(
      env, "AudioWriter",
      {Writer::InstanceMethod("write", &Writer::write), Writer::InstanceMethod("close", &Writer::close)});
}

}  // namespace trimpot::addon

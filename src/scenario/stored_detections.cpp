#include "scenario/stored_detections.hpp"

#include "imc/codec.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "link/envelope.hpp"
#include "logs/compression.hpp"
#include "storage/database.hpp"
#include "storage/file.hpp"

namespace lutra::scenario {
namespace {

namespace fs = std::filesystem;

// Decompresses one gzip or bzip2 member from the front of `packed`. Empty if it is damaged or incomplete.
std::optional<Bytes> unpack_member(logs::Compression compression, ByteView& packed) {
  constexpr std::size_t piece_bytes = 1 << 16;
  if (compression == logs::Compression::none) {
    const ByteView all = std::exchange(packed, {});
    return Bytes{all.begin(), all.end()};
  }
  const auto unpacker = logs::Unpacker::make(compression);
  Bytes unpacked;
  for (;;) {
    unpacked.resize(unpacked.size() + piece_bytes);
    std::span<std::uint8_t> room = std::span{unpacked}.last(piece_bytes);
    const logs::Unpacker::Status status = unpacker->unpack(packed, room);
    unpacked.resize(unpacked.size() - room.size());
    if (status == logs::Unpacker::Status::ended) return unpacked;
    if (status == logs::Unpacker::Status::damaged || (packed.empty() && !room.empty())) return std::nullopt;
  }
}

}  // namespace

void StoredDetections::read_logs() {
  if (!fs::is_directory(log_folder_)) return;
  for (const auto& entry : fs::recursive_directory_iterator{log_folder_}) {
    if (entry.path().filename().string().starts_with("Data.lsf")) read_log(entry.path());
  }
}

void StoredDetections::read_log(const fs::path& file) {
  using logs::Compression;
  const Compression compression = file.extension() == ".gz"    ? Compression::gzip
                                  : file.extension() == ".bz2" ? Compression::bzip2
                                                               : Compression::none;
  const storage::File log{file, storage::File::Mode::read};
  const std::uint64_t from = std::exchange(read_bytes_[file], log.size());
  if (from >= log.size()) return;
  const Bytes gained = log.read_at(from, log.size() - from);
  for (ByteView packed = gained; !packed.empty();) {
    const auto packets = unpack_member(compression, packed);
    if (!packets) return;
    for (imc::FrameScanner scanner{*packets}; const auto frame = scanner.next();) {
      if (frame->id == imc::TBRFishTag::message_id) take(imc::decode(*frame));
    }
  }
}

void StoredDetections::read_spool() {
  const fs::path file = db_folder_ / "Link.db";
  if (!fs::exists(file)) return;
  storage::attempt([&] {
    storage::Database spool{file};
    for (auto row = spool.query("select message from outgoing union all "
                                "select unpublished from arrived where unpublished is not null");
         row.next();)
      storage::attempt([&] { take(link::unwrap(row.blob(0), imc::no_system)); });
  });
}

void StoredDetections::take(const imc::Message& message) {
  if (const auto* tag = message.body.as<imc::TBRFishTag>())
    found_.insert({std::int64_t{tag->unix_timestamp} * 1000 + tag->millis, tag->trans_id, message.header.source});
}

}  // namespace lutra::scenario

#include "logs/log_writer.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/time.hpp"
#include "imc/schema.hpp"
#include "logs/list_wrapping.hpp"
#include "storage/file.hpp"

namespace lutra::logs {
namespace {

using storage::File;

std::size_t size_of(const Batch& batch) { return sizeof batch + batch.packets.size() + batch.output.size(); }

}  // namespace

std::string log_name(double unix_time_s, std::string_view label) {
  constexpr std::size_t max_label_bytes = 100;
  std::string safe = one_line(trim(label));
  while (safe.size() > max_label_bytes) {
    // The cut must not leave a part of a UTF-8 sequence.
    while (safe.size() > 1 && (safe.back() & 0xC0) == 0x80) safe.pop_back();
    safe.pop_back();
  }
  std::ranges::replace_if(
      safe, [](char letter) { return std::string_view{" /\\:*?\"<>|"}.find(letter) != std::string_view::npos; }, '_');
  return format_utc(unix_time_s, "%Y%m%d/%H%M%S") + (safe.empty() ? "" : "_" + safe);
}

LogWriter::Outcome LogWriter::write(std::vector<Batch> batches, bool may_write) {
  for (Batch& batch : batches) {
    if (!batch.packets.empty()) batch.packets = compress(compression_, with_wrappers(batch.packets));
    backlog_.push_back(std::move(batch));
  }
  outcome_.problem = may_write ? "" : "the disk is full";
  try {
    for (; may_write && !backlog_.empty(); backlog_.pop_front()) store(backlog_.front());
  } catch (const Error& error) {
    outcome_.problem = error.what();
  }
  std::size_t waiting_bytes = 0;
  for (Batch& batch : backlog_) {
    batch.packets.shrink_to_fit();
    waiting_bytes += size_of(batch);
  }
  for (; waiting_bytes > max_backlog_bytes; backlog_.pop_front()) {
    waiting_bytes -= size_of(backlog_.front());
    outcome_.lost_bytes += backlog_.front().packets.size();
  }
  return outcome_;
}

// Files are opened for each batch and only added to, so neither a repeated name nor a deleted folder loses anything.
void LogWriter::store(Batch& batch) {
  const std::filesystem::path folder = root_ / batch.log_name;
  const std::filesystem::path data_file = folder / fmt::format("Data.lsf{}", suffix_of(compression_));
  std::error_code ignored;
  const bool is_new = !std::filesystem::exists(data_file, ignored);
  if (is_new) prepare_folder(folder);

  File data{data_file, File::Mode::append};
  data.append(batch.packets);
  batch.packets.clear();
  data.sync();
  if (is_new) storage::sync_folder(folder);
  outcome_.log_name = batch.log_name;
  outcome_.data_bytes = data.size();
  if (!is_new && batch.output.empty()) return;
  File output{folder / "Output.txt", File::Mode::append};
  output.append(as_bytes(batch.output));
  output.sync();
}

void LogWriter::prepare_folder(const std::filesystem::path& folder) {
  if (packed_definitions_.empty()) packed_definitions_ = compress(Compression::gzip, as_bytes(imc::built_in_xml()));
  storage::replace_file(folder / "IMC.xml.gz", packed_definitions_);
  storage::replace_file(folder / "Config.ini", as_bytes(config_text_));
}

}  // namespace lutra::logs

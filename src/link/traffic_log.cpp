#include "link/traffic_log.hpp"

#include "base/csv.hpp"
#include "imc/schema.hpp"
#include "storage/file.hpp"

namespace lutra::link {

std::string traffic_line(double time_s, const Node::Crossing& crossing) {
  return fmt::format("{:.3f},{:.0f},{},{},{},{}\n", time_s, 8 * crossing.bytes_per_s, csv_text(crossing.peer),
                     crossing.is_outgoing ? "out" : "in", imc::Schema::built_in().name_of(crossing.type),
                     crossing.bytes);
}

void write_traffic(const std::filesystem::path& folder, std::string_view lines, std::uint64_t max_bytes) {
  const std::filesystem::path path = folder / "link-traffic.csv";
  storage::make_folders(folder);
  if (std::filesystem::exists(path) && std::filesystem::file_size(path) >= max_bytes)
    std::filesystem::rename(path, folder / "link-traffic.old.csv");
  storage::File file{path, storage::File::Mode::append};
  if (file.size() == 0) file.append(as_bytes("time,rate_bps,peer,direction,type,bytes\n"));
  file.append(as_bytes(lines));
}

}  // namespace lutra::link

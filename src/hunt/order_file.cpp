#include "hunt/order_file.hpp"

#include "hunt/hunt_terms.hpp"
#include "imc/codec.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra::hunt {

std::optional<Participation> read_part(const std::filesystem::path& file) {
  constexpr std::size_t most_bytes = 1 << 18;
  const auto contents = storage::read_stored_bytes(file, most_bytes);
  if (!contents) return std::nullopt;
  try {
    imc::FrameScanner scanner{as_bytes(*contents)};
    const auto next = [&] {
      const auto frame = scanner.next();
      return frame ? imc::decode(*frame).body : imc::Any{};
    };
    const imc::Any first = next();
    const imc::Any second = next();
    const auto* order = first.as<imc::HuntOrder>();
    if (order == nullptr || !is_fleet_maneuver(second) || !is_sound(*order)) throw InputError{"it holds no hunt"};
    checksum_of(second);
    return Participation{*order, second};
  } catch (const InputError& error) {
    throw Error{"{}", storage::set_aside_and_describe(file, error.what(), "it is not used")};
  }
}

void write_part(const std::filesystem::path& file, const Participation& part) {
  Bytes packets = imc::encode({.body = part.order});
  imc::encode({.body = part.begun_as}, packets);
  storage::replace_file(file, packets);
}

}  // namespace lutra::hunt

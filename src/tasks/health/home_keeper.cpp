#include "home_keeper.hpp"

#include "base/format_mark.hpp"
#include "imc/msg/home_position.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr Format home_format{"home"};

void check_position(const std::string& text) {
  if (!text.empty()) parse_position(text);
}

std::filesystem::path file_of(const Task& task) { return task.vessel().db_folder / "Home"; }

}  // namespace

HomeKeeper::HomeKeeper(Task* task)
    : task_{*task},
      key_{task,
           "Home",
           {.about = "LAT,LON in degrees; empty means where the boat is first armed",
            .for_operators = true,
            .check = check_position}},
      way_{task->outlet()} {
  task->subscribe<imc::HomePosition>([this](const imc::HomePosition& home) {
    if (home.op != imc::HomePosition::Op::set) return;
    const Position place{home.lat, home.lon};
    place.is_valid() ? way_.set_home(place, true) : task_.log_warning("the new home is no place on the globe");
  });
  task->subscribe<imc::RouteReply>(
      [this](const imc::RouteReply& route, const imc::Message& message) {
        if (message.header.destination == task_.vessel().id && message.header.destination_entity == task_.entity())
          way_.hear(route);
      },
      {.from = From::own});
  key_.on_change([this] { follow_key(); });
}

void HomeKeeper::follow_key() {
  if (!key_->empty()) way_.set_home(parse_position(*key_), true);
}

void HomeKeeper::start() {
  follow_key();
  const auto saved = std::make_shared<std::optional<Position>>();
  task_.offload(
      [file = file_of(task_), saved] {
        return storage::attempt([&] {
          for (const std::string& line : home_format.read_lines(file)) *saved = parse_position(line);
        });
      },
      [this, saved](const std::optional<std::string>& problem) {
        if (problem) task_.log_warning("the saved home is not used: {}", *problem);
        saved_ = *saved;
        is_loaded_ = true;
      });
}

void HomeKeeper::follow(Position boat, bool has_planner) {
  const bool was_at_sea = !is_launch_.has_value() && saved_;
  if (!way_.home() && is_loaded_ && is_launch_.value_or(true)) way_.set_home(was_at_sea ? *saved_ : boat, was_at_sea);
  way_.follow(boat, has_planner, task_.now());
}

bool HomeKeeper::take_news() {
  if (way_.home() == told_ || !task_.can_offload()) return false;
  if (!told_ || distance_m(*told_, *way_.home()) > 10) task_.log_info("home is {}", format_position(*way_.home()));
  told_ = way_.home();
  task_.publish(imc::HomePosition{imc::HomePosition::Op::report, told_->lat_rad, told_->lon_rad, 0, -1, -1});
  task_.offload(
      [file = file_of(task_), text = fmt::format("{}\n{}\n", home_format.mark(), format_position(*told_))] {
        return storage::attempt([&] { storage::replace_file(file, as_bytes(text)); });
      },
      [this](const std::optional<std::string>& problem) {
        if (problem) task_.log_warning("home is not saved: {}", *problem);
      });
  return true;
}

}  // namespace lutra

#include "hunt_order_sync.hpp"

#include "imc/msg/plan_control.hpp"
#include "mission/plan.hpp"
#include "mission/rest_of_plan.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

using Flags = imc::HuntOrder::Flags;

constexpr const char* file_name = "Hunt.lsf";

// An order whose area has many corners, or a long list of tags, is sent less often, so that it takes no larger share of
// a slow link.
Duration report_period(const imc::HuntOrder& order) {
  constexpr std::size_t corners_at_a_time = 20;
  constexpr std::size_t letters_at_a_time = 400;
  const imc::Hunt terms = hunt::terms_of(order);
  return 10s * static_cast<int>(1 + terms.area.size() / corners_at_a_time + terms.tags.size() / letters_at_a_time);
}

}  // namespace

HuntOrderSync::HuntOrderSync(Task* task, Hooks hooks) : task_{*task}, hooks_{std::move(hooks)} {
  task->subscribe<imc::HuntOrder>(
      [this](const imc::HuntOrder& order, const imc::Message& message) {
        if (message.header.source != task_.vessel().id || message.header.source_entity != task_.entity())
          hear(order, message.header);
      },
      {.from = From::anyone});
  task->subscribe<imc::HuntControl>([this](const imc::HuntControl& request, const imc::Message& message) {
    if (request.type == imc::HuntControl::Type::request) answer(request, message);
  });
  task->subscribe<imc::PlanSpecification>([this](const auto& plan) { resumes_next_ = mission::resumes_hunt(plan); });
}

void HuntOrderSync::start() {
  task_.offload(
      [file = task_.vessel().db_folder / file_name] {
        std::optional<hunt::Participation> part;
        auto problem = storage::attempt([&] { part = hunt::read_part(file); });
        return std::pair{part, problem};
      },
      [this](std::pair<std::optional<hunt::Participation>, std::optional<std::string>> read) {
        if (read.second) task_.log_warning("{}", *read.second);
        membership_.part = std::move(read.first);
        if (membership_.part) membership_.part->order.flags &= ~Flags::takes_part;
      });
}

double HuntOrderSync::time_s() {
  if (const imc::GpsFix* fix = fix_.get()) clock_.hear(*fix, task_.now());
  return clock_.time_s(task_.now()).value_or(task_.wall_time_s());
}

hunt::Participation HuntOrderSync::part_for(const imc::Any& maneuver, Position boat) {
  return membership_.part_for(maneuver, ordered_, std::exchange(resumes_next_, false), boat, time_s());
}

void HuntOrderSync::begin(hunt::Participation part) {
  membership_.part = std::move(part);
  problem_.clear();
  save();
  tell();
}

void HuntOrderSync::leave() {
  if (!membership_.takes_part()) return;
  membership_.part->order.flags &= ~Flags::takes_part;
  farewells_left_ = 3;
  tell();
}

void HuntOrderSync::hear(const imc::HuntOrder& order, const imc::Header& header) {
  if (!hunt::is_sound(order)) return;
  // An addressed order is only being passed on by the station, so it does not show that its sender takes part.
  if (!imc::is_one_system(header.destination)) membership_.note(header.source, order, time_s());
  const auto newer = membership_.learn(order, time_s());
  if (!newer) return;
  try {
    hooks_.vet(newer->hunt);
    take(*newer);
  } catch (const InputError& error) {
    if (std::exchange(problem_, error.what()).empty())
      task_.log_warning("the {} has changed, but this boat goes on as before: {}", hunt::word_for(newer->hunt),
                        problem_);
  }
}

void HuntOrderSync::answer(const imc::HuntControl& request, const imc::Message& message) {
  using Control = imc::HuntControl;
  const auto done = [this, op = request.op, id = request.request_id, asker = message.header](bool is_done,
                                                                                             std::string info) {
    if (!is_done) task_.log_warning("an order for the hunt is refused: {}", info);
    task_.reply(asker, Control{.type = is_done ? Control::Type::success : Control::Type::failure,
                               .op = op,
                               .request_id = id,
                               .info = std::move(info)});
  };
  try {
    const imc::HuntOrder order = membership_.order_for(request, message.header.time_s, time_s());
    if (request.op == Control::Op::join && membership_.takes_part() && membership_.is_of(order, time_s()))
      return done(true, "it is in the hunt already");
    if (request.op != Control::Op::change) return set_out(order, message.origin.role, done);
    hooks_.vet(order.hunt);
    take(order);
    done(true, hunt::describe(order));
  } catch (const InputError& error) {
    done(false, error.what());
  }
}

// The plan engine judges it like any other plan, on the asker's authority.
void HuntOrderSync::set_out(const imc::HuntOrder& order, imc::Role role,
                            const std::function<void(bool, std::string)>& done) {
  if (ordered_) throw InputError{"another hunt is being started"};
  ordered_ = order;
  const std::string name = hunt::word_for(order.hunt);
  task_.request<imc::PlanControl>(
      imc::PlanControl{.plan_id = name, .arg = mission::plan_of(name, {hunt::maneuver_of(order, time_s())})}, 15s,
      [this, done](const std::optional<imc::PlanControl>& outcome) {
        const imc::HuntOrder asked = *std::exchange(ordered_, std::nullopt);
        if (outcome && outcome->type == imc::PlanControl::Type::success) return done(true, hunt::describe(asked));
        done(false, outcome ? outcome->info : "the plan engine does not answer");
      },
      {.to = task_.vessel().id, .role = role});
}

void HuntOrderSync::take(const imc::HuntOrder& order) {
  const imc::HuntOrder before = std::exchange(membership_.part->order, order);
  if (before.terms_given_at != order.terms_given_at || before.ends_at != order.ends_at ||
      before.end_given_at != order.end_given_at)
    task_.log_info("the {} is now for {}", hunt::word_for(order.hunt), hunt::describe(order));
  problem_.clear();
  save();
  tell();
  if (membership_.takes_part()) hooks_.obey(order);
}

void HuntOrderSync::save() {
  if (!task_.can_offload()) return task_.log_warning("the hunt is not saved: the disk does not keep up");
  task_.try_offload(
      [file = task_.vessel().db_folder / file_name, part = *membership_.part] { hunt::write_part(file, part); },
      [this](const std::optional<std::string>& problem) {
        if (problem) task_.log_warning("the hunt is not saved: {}", *problem);
      });
}

void HuntOrderSync::tell() {
  const imc::HuntOrder& order = membership_.part->order;
  task_.publish(order);
  task_.cancel(next_report_);
  if (membership_.takes_part() || --farewells_left_ > 0)
    next_report_ = task_.after(membership_.takes_part() ? report_period(order) : 2s, [this] { tell(); });
}

}  // namespace lutra

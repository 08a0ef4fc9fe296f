#include "shore/first_release.hpp"

#include "base/error.hpp"
#include "hunt/order.hpp"
#include "imc/first_release.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_word.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/save_link_rule.hpp"
#include "mission/plan.hpp"
#include "mission/sea_trial.hpp"
#include "study/tag.hpp"

namespace lutra::shore {
namespace {

[[noreturn]] void refuse_for_release(const System& boat, std::string_view lack) {
  throw InputError{"{}", imc::first_release_refusal(boat.name, lack)};
}

void need_released_type(const imc::Any& body, const System& boat) {
  if (hunt::is_census(body)) refuse_for_release(boat, "cannot take a census");
  if (body.as<imc::SaveLinkRule>() != nullptr) refuse_for_release(boat, "cannot keep a rule over a restart");
  if (imc::is_after_first_release(body.id())) refuse_for_release(boat, "does not know " + body.name());
}

imc::Any released_maneuver(const imc::Any& maneuver, const System& boat) {
  need_released_type(maneuver, boat);
  if (maneuver.as<imc::Hunt>() == nullptr) return maneuver;
  imc::Hunt hunt = *maneuver.as<imc::Hunt>();
  // Boats hunt together only if they were given the tags in the same words, so the protocol cannot just be left out.
  for (const std::string& word : split(hunt.tags, ", ;")) {
    if (const study::Tag tag = study::parse_tag(word); !tag.protocol.empty())
      refuse_for_release(
          boat, fmt::format("knows tags only by number; give all boats {} instead of {}", tag.number, tag.name()));
  }
  if (hunt.ending != imc::Hunt::Ending::own_home) return hunt;
  // With no place given, it sails to where it set out.
  const auto* failsafes = boat.latest<imc::FailsafeState>();
  const bool has_home = failsafes != nullptr && failsafes->has_home == imc::Boolean::true_;
  hunt.ending = imc::Hunt::Ending::go_home;
  hunt.lat = has_home ? failsafes->home_lat : 0;
  hunt.lon = has_home ? failsafes->home_lon : 0;
  return hunt;
}

// For PlanControl and PlanDB.
template <class Request>
Question with_released_plan(Request request, const System& boat) {
  if (const auto* given = request.arg.template as<imc::PlanSpecification>()) {
    imc::PlanSpecification plan = *given;
    for (imc::Any& item : plan.maneuvers) {
      imc::PlanManeuver step = *item.as<imc::PlanManeuver>();
      step.data = released_maneuver(step.data, boat);
      item = std::move(step);
    }
    request.arg = std::move(plan);
  }
  return control_question(std::move(request));
}

Question hunt_as_plan(const imc::HuntControl& control, const System& boat, double time_s) {
  if (control.op == imc::HuntControl::Op::change)
    refuse_for_release(boat, "cannot change a hunt; stop it, and let it join again");
  const auto* joined = control.order.as<imc::HuntOrder>();
  const imc::Any hunt = joined != nullptr ? hunt::maneuver_of(*joined, time_s) : control.values;
  return with_released_plan(imc::PlanControl{.plan_id = "hunt", .arg = mission::plan_of("hunt", {hunt})}, boat);
}

// The answer is the same. The boat records the station's name, and not the user's.
Question as_checklist_control(Question question, const imc::ChecklistWord& word) {
  using Op = imc::ChecklistControl::Op;
  const imc::Any control = imc::ChecklistControl{
      word.kind == imc::ChecklistWord::Kind::confirm ? Op::confirm : Op::override, word.item, word.note};
  question.number = [number = question.number, control](Question& made, std::uint16_t id) {
    number(made, id);
    made.body = control;
  };
  question.body = control;
  return question;
}

}  // namespace

OperatorOrder for_first_release(OperatorOrder order, const System& boat, double time_s) {
  if (order.is_for_station) return order;
  const imc::Any body = order.question.body;
  if (const auto* hunt = body.as<imc::HuntControl>()) order.question = hunt_as_plan(*hunt, boat, time_s);
  if (const auto* start = body.as<imc::PlanControl>()) order.question = with_released_plan(*start, boat);
  if (const auto* store = body.as<imc::PlanDB>()) order.question = with_released_plan(*store, boat);
  if (const auto* word = body.as<imc::ChecklistWord>()) order.question = as_checklist_control(order.question, *word);
  if (const auto* made = body.as<imc::PlanGeneration>(); made != nullptr && made->plan_id == mission::sea_trial_name)
    refuse_for_release(boat, "has no sea trial");
  need_released_type(order.question.body, boat);
  return order;
}

imc::Role role_that_does_not_arm(const System& boat, double time_s) {
  constexpr double fresh_s = 3;
  const System::Heard* heard = boat.latest(imc::HelmState::message_id);
  if (heard == nullptr || time_s - heard->at_s > fresh_s) return imc::Role::onboard;
  const imc::HelmRank rank = heard->message.body.as<imc::HelmState>()->rank;
  return rank > imc::HelmRank::plan && rank != imc::HelmRank::disarmed ? imc::Role::operator_ : imc::Role::onboard;
}

}  // namespace lutra::shore

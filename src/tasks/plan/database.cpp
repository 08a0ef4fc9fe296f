#include "imc/msg/announce.hpp"
#include "imc/msg/plan_check.hpp"
#include "imc/msg/plan_service.hpp"
#include "kit/damage_notice.hpp"
#include "mission/neptus_orders.hpp"
#include "mission/plan_store.hpp"
#include "mission/plan_templates.hpp"
#include "runtime/latest.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class PlanDatabase final : public Task {
public:
  explicit PlanDatabase(Context& context) : Task{context} {
    subscribe({imc::PlanDB::message_id}, [this](const imc::Message& message) {
      const auto* opaque = message.body.as<imc::Opaque>();
      const auto* request = (opaque != nullptr ? opaque->readable_part : message.body).as<imc::PlanDB>();
      if (request == nullptr || request->type != Type::request) return;
      if (opaque != nullptr)
        return interim(message.header, *request, Type::failure, "the request cannot be read: " + opaque->problem);
      // Only an operator's plans are checked. The vessel's own have just been checked, or come at boot, before anything
      // could check them.
      carry_out(*request, message.header, !message.origin.is_local() || message.origin.role == imc::Role::operator_);
    });
    subscribe<imc::PlanService>([this](const imc::PlanService& service, const imc::Message& message) {
      if (service.kind == imc::PlanService::Kind::plan_check) checker_ = message.header.source_entity;
    });
  }

  void on_start() override {
    offload(
        [this] {
          store_.examine();
          return store_.take_damage();
        },
        [this](const std::string& damage) { damage_.tell(file_, damage); });
  }

private:
  using Type = imc::PlanDB::Type;
  using Op = imc::PlanDB::Op;

  void carry_out(const imc::PlanDB& request, const imc::Header& asker, bool wants_check) {
    if (!can_offload()) return interim(asker, request, Type::failure, "too many requests are waiting");
    if (request.op == Op::set || request.op == Op::del || request.op == Op::clear)
      interim(asker, request, Type::in_progress, "in progress");
    std::string name = vessel().name_of(asker.source);
    for (const auto& system : systems_.fresh()) {
      if (system.header.source == asker.source) name = system.body.sys_name.substr(0, 32);
    }
    const bool is_order = request.op == Op::set && !wants_check && mission::is_template(request.plan_id);
    offload(
        [this, request, author = mission::PlanStore::Author{asker.source, name, wall_time_s(), is_order}] {
          imc::PlanDB answer = store_.answer(request, author);
          return std::tuple{std::move(answer), store_.take_damage(), store_.take_renaming()};
        },
        [this, asker, wants_check, plan = request.arg](const auto& outcome) {
          const auto& [answer, damage, renaming] = outcome;
          damage_.tell(file_, damage);
          if (answer.type == Type::failure && answer.op == Op::set)
            log_warning("'{}' is not stored: {}", answer.plan_id, answer.info);
          if (!renaming.empty()) log_warning("{}", renaming);
          const bool is_checked = answer.type == Type::success && answer.op == Op::set && wants_check;
          if (is_checked && checker_) return reply_with_warning(asker, answer, plan, *checker_);
          reply(asker, answer);
        });
  }

  // A plan that cannot be sailed is stored all the same: it may be a draft, or be meant for another chart.
  void reply_with_warning(const imc::Header& asker, const imc::PlanDB& answer, const imc::Any& plan,
                          imc::EntityId checker) {
    request<imc::PlanCheck>(imc::PlanCheck{.plan = plan}, 8s,
                            [this, asker, answer = answer](const std::optional<imc::PlanCheck>& verdict) mutable {
                              if (!verdict || verdict->op != imc::PlanCheck::Op::good) {
                                const std::string warning =
                                    verdict ? "cannot be sailed: " + verdict->info : "could not be checked";
                                log_warning("'{}' is stored, but {}", answer.plan_id, warning);
                                answer.info = fmt::format("{}it is stored, but {}", mission::warning_mark, warning);
                              }
                              reply(asker, answer);
                            },
                            {.to = vessel().id, .to_entity = checker});
  }

  void interim(const imc::Header& asker, const imc::PlanDB& request, Type type, const std::string& info) {
    reply(asker, imc::PlanDB{.type = type,
                             .op = request.op,
                             .request_id = request.request_id,
                             .plan_id = request.plan_id,
                             .info = info});
  }

  Parameter<std::string> path_{
      this, "DB Path", {.about = "The file; by default db/VESSEL/Plan.db", .change = Change::never}};
  std::filesystem::path file_ = path_->empty() ? vessel().db_folder / "Plan.db" : vessel().writable(*path_);
  mission::PlanStore store_{file_};  // Offloaded work only.
  kit::DamageNotice damage_{this};
  LatestEach<imc::Announce> systems_{this, Duration::max(), From::anyone};
  std::optional<imc::EntityId> checker_;
};
LUTRA_TASK(PlanDatabase, "Plan.DB", "Stores plans in DUNE's Plan.db, and answers PlanDB.");

}  // namespace
}  // namespace lutra

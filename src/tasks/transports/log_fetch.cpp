#include "imc/msg/log_fetch.hpp"

#include "base/format_mark.hpp"
#include "imc/reflection.hpp"
#include "kit/damage_notice.hpp"
#include "link/settings.hpp"
#include "logs/mirror.hpp"
#include "runtime/task.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra {
namespace {

constexpr Format fetches_format{"log fetches"};

// A system and a folder, which may be empty.
bool is_fetch(const std::string& line) { return std::ranges::count(line, '\t') == 1; }

class LogFetch final : public Task {
public:
  explicit LogFetch(Context& context) : Task{context} {
    subscribe<imc::LogFetch>([this](const imc::LogFetch& order, const imc::Message& message) {
      if (order.op <= Op::query && message.header.destination == vessel().id) reply(message.header, obey(order));
    });
    exchange<imc::LogIndex>();
    exchange<imc::LogRead>();
  }

  // A fetch that a restart cut short goes on.
  void on_start() override {
    offload([file = file()] { return storage::read_stored_lines(file, fetches_format, is_fetch); },
            [this](const storage::StoredLines& stored) {
              damage_.tell(file(), stored.damage);
              for (const std::string& line : stored.lines) {
                const Names words = split(line, "\t");
                obey({Op::start, words.at(0), words.size() > 1 ? words[1] : ""});
              }
            });
  }

private:
  using Op = imc::LogFetch::Op;

  struct Job {
    std::string folder;
    std::shared_ptr<logs::Mirror> mirror;  // Only the offloaded work uses it. Null once the job has ended.
    std::string progress = "waiting for its first answer";
    double count = 500;
    Instant asked_at;
    TimerId timer{};
  };

  struct Step {
    bool is_news = false;
    imc::Any question;
    std::string progress;
    std::optional<std::string> problem;
  };

  // Answers other systems' queries of that type, and takes their answers to this one's.
  template <class T>
  void exchange() {
    subscribe<T>([this](const T& body, const imc::Message& message) {
      if (message.header.destination != vessel().id || !can_offload()) return;
      body.op == T::Op::query ? serve(message) : advance(message.header.source, message.body);
    });
  }

  void serve(const imc::Message& query) {
    offload([root = vessel().log_folder, body = query.body] { return logs::answer_from_logs(root, body); },
            [this, asker = query.header](const imc::Any& answer) { reply(asker, answer); });
  }

  imc::LogFetch obey(const imc::LogFetch& order) {
    const std::set<imc::SystemId> fleet = link::fleet_ids(vessel().config);
    const auto system = std::ranges::find(fleet, order.system, [&](imc::SystemId id) { return vessel().name_of(id); });
    if (system == fleet.end() || *system == vessel().id || order.folder != one_line(order.folder) ||
        order.folder.size() > 400)
      return {Op::error, order.system, order.folder,
              "it is not another system under [IMC Addresses], or the folder is no path"};
    if (!can_offload()) return {Op::error, order.system, order.folder, "the disk is busy"};
    if (order.op == Op::start) {
      cancel(jobs_[*system].timer);
      jobs_[*system] = {order.folder,
                        std::make_shared<logs::Mirror>(vessel().log_folder.parent_path() / order.system, order.folder)};
      advance(*system, {});
    }
    if (!jobs_.contains(*system)) return {Op::report, order.system, "", "nothing is being fetched"};
    if (order.op == Op::stop) end(*system, "stopped");
    if (order.op == Op::start) remember();
    return {Op::report, order.system, jobs_.at(*system).folder, jobs_.at(*system).progress};
  }

  // Takes in an answer, if there is one, and asks the next question.
  void advance(imc::SystemId system, const imc::Any& answer) {
    const auto job = jobs_.find(system);
    if (job == jobs_.end() || !job->second.mirror) return;
    // Each piece should take a few seconds: long against the round trip, and short against an outage.
    const double taken_s = to_seconds(now() - job->second.asked_at);
    const double count = std::clamp(job->second.count * std::clamp(3 / taken_s, 0.5, 2.0), 500.0, 60000.0);
    offload(
        [mirror = job->second.mirror, answer, count] {
          Step step;
          step.problem = storage::attempt([&] {
            step.is_news = !answer || mirror->hear(answer);
            if (step.is_news) step.question = mirror->question(static_cast<std::uint16_t>(count));
          });
          step.progress = mirror->progress();
          return step;
        },
        [this, system, mirror = job->second.mirror, count](const Step& step) {
          if (jobs_.at(system).mirror == mirror && (step.is_news || step.problem)) ask(system, step, count);
        });
  }

  void ask(imc::SystemId system, const Step& step, double count) {
    Job& job = jobs_.at(system);
    job.progress = step.progress;
    if (!step.question) return end(system, step.problem ? "failed, " + *step.problem : "done");
    publish(step.question, {.to = system});
    job.count = count;
    job.asked_at = now();
    cancel(job.timer);
    job.timer = after(60s, [this, system] { advance(system, {}); });
  }

  void end(imc::SystemId system, const std::string& how) {
    Job& job = jobs_.at(system);
    if (!std::exchange(job.mirror, nullptr)) return;
    job.progress = fmt::format("{}: {}", how, job.progress);
    log_info("fetching the logs of {}, {}", vessel().name_of(system), job.progress);
    remember();
  }

  void remember() {
    std::string text = fetches_format.mark() + '\n';
    for (const auto& [system, job] : jobs_) {
      if (job.mirror) text += fmt::format("{}\t{}\n", vessel().name_of(system), job.folder);
    }
    try_offload([file = file(), text] { storage::replace_file(file, as_bytes(text)); });
  }

  std::filesystem::path file() const { return vessel().db_folder / "LogFetch.txt"; }

  std::map<imc::SystemId, Job> jobs_;
  kit::DamageNotice damage_{this};
};
LUTRA_TASK(LogFetch, "Transports.LogFetch",
           "Copies another system's logs in the background, and answers for this one's.");

}  // namespace
}  // namespace lutra

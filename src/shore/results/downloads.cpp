#include "shore/results/downloads.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <thread>

#include <nlohmann/json.hpp>
#include <sys/resource.h>
#include <unistd.h>

#include "hunt/order.hpp"
#include "shore/json.hpp"
#include "shore/results/result_files.hpp"
#include "storage/scratch_folder.hpp"

namespace lutra::shore {
namespace {

constexpr std::size_t most_files_in_making = 4;
constexpr std::size_t most_files_kept = 4;
constexpr std::size_t most_waiting_requests = 16;

// A request is told to come again before the web server gives up on it, and the work goes on meanwhile.
constexpr Duration longest_wait = 60s;
constexpr Duration longest_wait_for_list = 2s;

// How long a file is made or kept with no request waiting for it.
constexpr Duration patience = 60s;

// Thrown through the work to end it. It is no std::exception, so that nothing on the way takes it for a failure.
struct Interruption {};

Json list_of(const LogIndex& index) {
  Json days = Json::array();
  for (const auto& [start_s, tags] : index.days())
    days.push_back({{"day", format_utc(start_s, "%Y%m%d")}, {"tags_heard", tags}});
  Json hunts = Json::array();
  for (const LoggedHunt& hunt : index.hunts()) {
    hunts.push_back({{"id", *hunt.ids.begin()},
                     {"kind", hunt::word_for(hunt.order.hunt)},
                     {"tags", split(hunt::terms_of(hunt.order).tags, ", ;")},
                     {"began", rounded(hunt.times_s.low, 1)},
                     {"heard", rounded(hunt.times_s.high, 1)}});
  }
  std::reverse(days.begin(), days.end());
  std::reverse(hunts.begin(), hunts.end());
  return {{"days", days}, {"hunts", hunts}};
}

WebResponse come_again(std::string_view why) {
  WebResponse response = refusal(503, why);
  response.headers["retry-after"] = "1";
  return response;
}

}  // namespace

class Downloads::Impl {
public:
  explicit Impl(Settings settings) : settings_{std::move(settings)}, index_{settings_.log_root} {}
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;

  ~Impl() {
    {
      const std::scoped_lock lock{mutex_};
      is_closing_ = true;
    }
    changed_.notify_all();
    if (thread_.joinable()) thread_.join();
  }

  void request(const Names& path, Instant now, const Respond& respond) {
    if (path == Names{"progress"}) return respond(json_response(progress_json()));
    const std::optional<ResultName> name = path.empty() ? std::nullopt : std::optional{ResultName::parse(path)};
    std::size_t waiting = list_requests_.size();
    for (const auto& job : jobs_) waiting += job->requests.size();
    if (waiting >= most_waiting_requests) return respond(come_again("many are waiting for results"));
    name ? request_file(*name, now, respond) : request_list(now, respond);
    if (!thread_.joinable()) thread_ = std::thread{[this] { run(); }};
    changed_.notify_all();
  }

  void tick(Instant now) {
    const std::scoped_lock lock{mutex_};
    std::erase_if(list_requests_, [&](const WaitingRequest& request) {
      const bool is_complete = !wants_list_ && !is_listing_;
      if (!is_complete && now < request.until) return false;
      list_owed_until_ = is_complete ? Instant{} : now + patience;
      Json list = list_;
      list["is_complete"] = is_complete;
      request.respond(json_response(to_line(list)));
      return true;
    });
    for (const auto& job : jobs_) answer(*job, now);
    // A file outlives its delivery for a while, since the web server opens it in its own time.
    auto delivered = static_cast<std::size_t>(std::ranges::count(jobs_, true, &FileJob::is_delivered));
    for (const auto& job : jobs_) {
      const bool is_surplus = job->is_delivered && delivered-- > most_files_kept && now > job->wanted_at + 1s;
      job->is_cancelled = is_surplus || now > job->wanted_at + patience;
    }
    std::erase_if(jobs_, [](const auto& job) { return job->is_cancelled; });
    std::erase_if(queue_, [](const auto& job) { return job->is_cancelled; });
  }

  bool is_busy() const { return !jobs_.empty() || !list_requests_.empty(); }

private:
  struct WaitingRequest {
    Downloads::Respond respond;
    Instant until;
  };

  // One file to make.
  struct FileJob {
    ResultName name;

    // Only the task's thread uses these.
    std::vector<WaitingRequest> requests;
    Instant wanted_at;
    bool is_delivered = false;  // A new request then gets a new file, since the logs may have grown.

    // These are shared, under the mutex.
    std::string work = "waiting for another file";
    double share = 0;
    std::optional<WebResponse> response;
    bool is_cancelled = false;

    // Only the worker uses this. The folder goes away with the job.
    std::optional<storage::ScratchFolder> folder;
  };

  void request_list(Instant now, const Respond& respond) {
    list_requests_.push_back({respond, now + longest_wait_for_list});
    const std::scoped_lock lock{mutex_};
    // One who asks again gets the list that was begun for it. Else a log that grows would keep it from ever being done.
    wants_list_ = wants_list_ || (!is_listing_ && now >= list_owed_until_);
  }

  void request_file(const ResultName& name, Instant now, const Respond& respond) {
    auto job = std::ranges::find_if(jobs_, [&](const auto& each) { return each->name == name && !each->is_delivered; });
    if (job == jobs_.end()) {
      if (static_cast<std::size_t>(std::ranges::count(jobs_, false, &FileJob::is_delivered)) == most_files_in_making)
        return respond(come_again("other files are being made"));
      job = jobs_.insert(jobs_.end(), std::make_shared<FileJob>());
      (*job)->name = name;
      const std::scoped_lock lock{mutex_};
      queue_.push_back(*job);
    }
    (*job)->requests.push_back({respond, now + longest_wait});
    (*job)->wanted_at = now;
  }

  static void answer(FileJob& job, Instant now) {
    if (job.requests.empty()) return;
    job.wanted_at = now;
    job.is_delivered = job.response.has_value();
    std::erase_if(job.requests, [&](const WaitingRequest& request) {
      if (!job.response && now < request.until) return false;
      request.respond(job.response ? *job.response : come_again("the file is still being made; ask again"));
      return true;
    });
  }

  std::string progress_json() {
    Json items = Json::array();
    const std::scoped_lock lock{mutex_};
    for (const auto& job : jobs_) {
      if (!job->response)
        items.push_back({{"path", job->name.path()}, {"work", job->work}, {"share", rounded(job->share, 2)}});
    }
    return to_line(items);
  }

  // All below runs on the worker's thread.
  void run() {
    constexpr int niceness = 5;
    setpriority(PRIO_PROCESS, gettid(), niceness);
    std::unique_lock lock{mutex_};
    while (true) {
      changed_.wait(lock, [this] { return is_closing_ || wants_list_ || !queue_.empty(); });
      if (is_closing_) return;
      const std::shared_ptr<FileJob> job = queue_.empty() ? nullptr : queue_.front();
      if (job) queue_.pop_front();
      is_listing_ = !job;
      wants_list_ = wants_list_ && job;
      lock.unlock();
      bool is_interrupted = false;
      try {
        job ? make_file(*job) : make_list();
      } catch (const Interruption&) {
        is_interrupted = true;
      }
      lock.lock();
      wants_list_ = wants_list_ || (is_listing_ && is_interrupted);
      is_listing_ = false;
    }
  }

  void make_file(FileJob& job) {
    const auto progress = [&](std::string_view work, double share) {
      const std::scoped_lock lock{mutex_};
      if (is_closing_ || job.is_cancelled) throw Interruption{};
      job.work = work;
      job.share = share;
    };
    WebResponse response =
        or_refusal([&] { return make_result(job.name, settings_, index_, job.folder.emplace() / "result", progress); });
    const std::scoped_lock lock{mutex_};
    job.response = std::move(response);
  }

  // The list is shown as it grows. It gives way to files, since the first look at a season's logs takes minutes.
  void make_list() {
    double shown_share = 0;
    const auto show = [&] {
      Json list = list_of(index_);
      const std::scoped_lock lock{mutex_};
      list_ = std::move(list);
    };
    const WebResponse outcome = or_refusal([&] {
      index_.update(0, [&](double share) {
        if (share > shown_share + 0.01) {
          shown_share = share;
          show();
        }
        const std::scoped_lock lock{mutex_};
        if (is_closing_ || !queue_.empty()) throw Interruption{};
      });
      return WebResponse{};
    });
    show();
    const std::scoped_lock lock{mutex_};
    if (outcome.status != 200) list_.update(Json::parse(outcome.body));
  }

  const Settings settings_;
  LogIndex index_;  // The worker's.

  std::vector<std::shared_ptr<FileJob>> jobs_;  // These three are the task's.
  std::vector<WaitingRequest> list_requests_;
  Instant list_owed_until_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::shared_ptr<FileJob>> queue_;
  Json list_{{"days", Json::array()}, {"hunts", Json::array()}};
  bool wants_list_ = false;
  bool is_listing_ = false;
  bool is_closing_ = false;
  std::thread thread_;
};

Downloads::Downloads(Settings settings) : impl_{std::make_unique<Impl>(std::move(settings))} {}
Downloads::~Downloads() = default;

void Downloads::request(const Names& path, Instant now, const Respond& respond) { impl_->request(path, now, respond); }
void Downloads::tick(Instant now) { impl_->tick(now); }
bool Downloads::is_busy() const { return impl_->is_busy(); }

}  // namespace lutra::shore

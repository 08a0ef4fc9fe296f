#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "base/time.hpp"
#include "health/samples.hpp"
#include "imc/msg/link_status.hpp"
#include "imc/msg/statistic.hpp"

namespace lutra::health {

using Quantity = imc::Statistic::Quantity;

/// The first three are as in the message Statistics.
enum class Scope { host, process, task, publication, connection };

/// The names used in paths, in the order of the enumerations.
const Names& scope_names();
const Names& quantity_names();

/// One value through time.
struct Series {
  std::string path;  ///< Such as "task/Autopilot/cpu_percent".
  std::string task;  ///< The label of the task that it belongs to, if any.
  Moments latest;    ///< The values of the last sample that had any.
  Instant sampled_at;
};

/// Turns samples into series, and those into a message for each subject and window.
class Statistics {
public:
  /// Returns the name of a flow's publisher and, if that is aboard, the label of its task.
  using Namer = std::function<std::pair<std::string, std::string>(const FlowSample&)>;

  /// Which subjects' messages are wanted.
  enum class Group { parts, flows };

  explicit Statistics(Namer namer) : namer_{std::move(namer)} {}

  void take(const HostSample& host, Instant now);
  void take(const std::vector<TaskSample>& tasks, Instant now);

  /// Adds the connections that leave by the link, whose loss only the sending end knows.
  void take(const imc::LinkStatus& status, Instant now);

  /// Adds a value to the series of a message's field. It counts from the next end_sample().
  void take_field(const std::string& path, const std::string& task, double value);
  void end_sample(Instant now);

  /// Series are only ever appended, so indices and pointers stay valid.
  const std::deque<Series>& series() const { return series_; }

  /// Ends the group's window, and gives a message for each of its subjects that had values.
  std::vector<imc::Any> close_window(Group group, Instant now);

  /// The same messages without ending the window. latest() covers the last sample; recent() covers the last window and
  /// the present one.
  std::vector<imc::Any> latest(Group group, Instant now) const;
  std::vector<imc::Any> recent(Group group, Instant now) const;

private:
  struct Entry {
    Quantity quantity;
    Series* series;
    Moments window;
    Moments last_window;
    std::optional<std::pair<Instant, double>> counted;  // For a rate: the counter's last reading.
  };
  struct Subject {
    Scope scope;
    Names names;  // One; or publisher, type and perhaps subscriber.
    std::string task;
    std::uint16_t index = 0;
    std::string quantities;  // Each entry's Quantity as one byte, which is faster to search than the entries.
    std::vector<Entry> entries;
  };
  struct TaskSubjects {
    Subject* own = nullptr;
    std::vector<Subject*> published;
    std::vector<Subject*> received;
    double received_span_s = 0;
    std::size_t restarts = 0;
  };

  Subject* find(Scope scope, Names names, const std::string& task = {});
  Entry& entry(Subject& subject, Quantity quantity);
  void add(Subject* subject, Quantity quantity, const Moments& values);
  void add(Subject* subject, Quantity quantity, std::optional<double> value);
  void add_rate(Subject* subject, Quantity quantity, std::optional<double> total, double factor = 1);
  void take_cores(const std::vector<HostSample::Core>& cores);
  void take_flows(const std::vector<FlowSample>& flows, std::vector<Subject*>& subjects, const std::string& subscriber,
                  double span_s);
  std::vector<imc::Any> messages(Group group, double window_s, const std::function<Moments(const Entry&)>& of) const;

  Namer namer_;
  Instant now_;
  std::deque<Series> series_;
  std::deque<Subject> subjects_;
  std::map<std::pair<Scope, Names>, Subject*> by_name_;
  std::vector<TaskSubjects> tasks_;
  std::optional<Instant> tasks_sampled_at_;
  std::map<std::string, HostSample::Core> cores_;
  std::map<Subject*, std::pair<double, double>> link_counts_;
  std::map<std::string, std::pair<Series*, Moments>> fields_;
  std::map<Group, std::pair<Instant, Instant>> opened_at_;  // When the last window and the present one began.
};

/// The path of a Statistics or ConnectionStatistics, up to its quantities; empty for another message.
std::string subject_path(const imc::Any& statistics);

/// The values in a Statistics or ConnectionStatistics.
std::vector<imc::Statistic> values_of(const imc::Any& statistics);

}  // namespace lutra::health

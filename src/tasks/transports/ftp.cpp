#include "imc/msg/announce_service.hpp"
#include "imc/msg/logging_control.hpp"
#include "kit/general_keys.hpp"
#include "logs/ftp_session.hpp"
#include "runtime/claim.hpp"

namespace lutra {
namespace {

using logs::FtpSession;

struct FtpSettings {
  Binding data_binding;
  Duration timeout;
  bool allows_deleting = false;
  std::string open_log;
};

// One client's control connection and its transfers. Commands are handled one at a time.
class FtpClient : public std::enable_shared_from_this<FtpClient> {
public:
  FtpClient(Task& task, const FtpSettings& settings, StreamPointer control)
      : task_{task},
        settings_{settings},
        control_{std::move(control)},
        session_{std::make_shared<FtpSession>(task.vessel().log_folder, control_->peer().address)} {}

  void start() {
    say("220 Lutra logs.\r\n");
    next_command();
  }

  bool is_over() const { return is_closed_ || task_.now() - active_at_ > settings_.timeout; }

private:
  // Does nothing once the client is gone.
  template <class... Args>
  auto guarded(void (FtpClient::*handler)(Args...)) {
    return [weak = weak_from_this(), handler](std::decay_t<Args>&&... args) {
      if (const auto self = weak.lock(); self && !self->is_closed_) ((*self).*handler)(std::move(args)...);
    };
  }

  void say(std::string_view reply) {
    if (control_ && !control_->write(to_bytes(reply))) close();
  }

  void close() {
    is_closed_ = true;
    control_.reset();
    data_.reset();
    listener_.reset();
  }

  void next_command() {
    constexpr std::size_t max_line_bytes = 4096;
    if (is_closed_) return;
    active_at_ = task_.now();
    const std::size_t end = heard_.find('\n');
    if (end == std::string::npos)
      return heard_.size() > max_line_bytes ? close()
                                            : control_->read(task_.callback<Bytes>(guarded(&FtpClient::hear)));
    const std::string line{trim(std::string_view{heard_}.substr(0, end))};
    heard_.erase(0, end + 1);
    if (!task_.can_offload()) return close();
    const FtpSession::Conditions conditions{task_.wall_time_s(), settings_.open_log, settings_.allows_deleting};
    task_.offload([session = session_, line, conditions] { return session->handle(line, conditions); },
                  guarded(&FtpClient::act));
  }

  void hear(const Bytes& bytes) {
    heard_ += as_text(bytes);
    bytes.empty() ? close() : next_command();
  }

  void act(const FtpSession::Answer& answer) {
    if (answer.download) return begin_download(answer);
    if (answer.listens != FtpSession::Answer::Listen::no || answer.calls) {
      data_.reset();
      listener_.reset();
      call_back_ = answer.calls;
    }
    say(answer.reply.empty() ? listen(answer.listens) : answer.reply);
    answer.closes ? close() : next_command();
  }

  std::string listen(FtpSession::Answer::Listen kind) {
    try {
      listener_ = task_.port<Network>().listen(settings_.data_binding,
                                               task_.callback<StreamPointer>(guarded(&FtpClient::accept)));
    } catch (const Error&) {
      return "425 No data port is free.\r\n";
    }
    return FtpSession::passive_reply(kind, {control_->local().address, listener_->port()});
  }

  void accept(StreamPointer stream) {
    if (stream->peer().address != control_->peer().address || !listener_) return;
    listener_.reset();
    connected(std::move(stream), {});
  }

  void connected(StreamPointer stream, const std::string& /*problem*/) {
    data_ = std::move(stream);
    if (download_) data_ ? read_piece(true) : end_download("425 Cannot connect.\r\n");
  }

  void begin_download(const FtpSession::Answer& answer) {
    if (!data_ && !listener_ && !call_back_) return end_download("425 Use PASV or PORT first.\r\n");
    download_ = answer.download;
    say(answer.reply);
    if (data_) return read_piece(true);
    if (const auto to = std::exchange(call_back_, std::nullopt)) {
      task_.port<Network>().connect(to->address.text(), to->port,
                                    task_.callback<StreamPointer, std::string>(guarded(&FtpClient::connected)));
    }
  }

  // The next piece is read only when the last has left, so a slow link costs no memory.
  void read_piece(bool last_piece_left) {
    if (!last_piece_left || !task_.can_offload()) return end_download("426 The transfer was broken off.\r\n");
    active_at_ = task_.now();
    task_.offload(
        [download = download_]() -> std::optional<Bytes> {
          try {
            return download->next_piece();
          } catch (const Error&) {
            return std::nullopt;
          }
        },
        guarded(&FtpClient::send_piece));
  }

  void send_piece(std::optional<Bytes> piece) {
    if (!piece) return end_download("451 The file cannot be read.\r\n");
    if (piece->empty()) return end_download("226 Done.\r\n");
    if (!data_->write(*std::move(piece), task_.callback<bool>(guarded(&FtpClient::read_piece)))) read_piece(false);
  }

  void end_download(std::string_view reply) {
    download_.reset();
    data_.reset();
    say(reply);
    next_command();
  }

  Task& task_;
  const FtpSettings& settings_;
  StreamPointer control_;
  std::shared_ptr<FtpSession> session_;  // Offloaded work only.
  std::string heard_;
  Instant active_at_;
  bool is_closed_ = false;
  std::unique_ptr<Listener> listener_;
  std::optional<Endpoint> call_back_;
  StreamPointer data_;
  std::shared_ptr<logs::FtpDownload> download_;
};

class Ftp final : public Task {
public:
  explicit Ftp(Context& context) : Task{context} {
    subscribe<imc::LoggingControl>(
        [this](const imc::LoggingControl& control) {
          using Op = imc::LoggingControl::Op;
          if (control.op == Op::started || control.op == Op::current_name) settings_.open_log = control.name;
          if (control.op == Op::stopped) settings_.open_log.clear();
        },
        {.from = From::own});
    claim(*this, resource::tcp_port(control_port_, interfaces_.names(), resource::IfTaken::tries_the_next),
          control_port_);
    every(1s, [this] { drop_finished(); });
    on_parameters_changed();
  }

  void on_start() override {
    constexpr int ports_to_try = 5;
    listener_ =
        port<Network>().listen(interfaces_.binding(control_port_, ports_to_try),
                               callback<StreamPointer>([this](StreamPointer stream) { accept(std::move(stream)); }));
    log_info("logs are served on port {}", listener_->port());
    publish(imc::AnnounceService{fmt::format("ftp://0.0.0.0:{}/", listener_->port())});
    publish(imc::LoggingControl{imc::LoggingControl::Op::request_current_name}, {.to = vessel().id});
  }

  void on_parameters_changed() override {
    constexpr int data_ports = 64;
    settings_ = {interfaces_.binding(data_port_, data_ports), from_seconds(timeout_s_), allows_deleting_,
                 settings_.open_log};
  }

private:
  void drop_finished() {
    std::erase_if(clients_, [](const auto& client) { return client->is_over(); });
  }

  void accept(StreamPointer stream) {
    constexpr std::size_t max_clients = 32;
    drop_finished();
    if (clients_.size() == max_clients) {
      stream->write(to_bytes("421 Too many clients.\r\n"));
    } else {
      clients_.emplace_back(std::make_shared<FtpClient>(*this, settings_, std::move(stream)))->start();
    }
  }

  Parameter<int> control_port_{
      this,
      "Control Port",
      {.initial = 30021, .about = "The first of five to try", .min = 0, .max = 65535, .change = Change::restart}};
  Parameter<int> data_port_{this,
                            "Data Port",
                            {.initial = 30020,
                             .about = "Passive transfers take the first free of 64 from here; 0 means any",
                             .min = 0,
                             .max = 65535}};
  Parameter<double> timeout_s_{
      this,
      "Session Timeout",
      {.initial = 120, .unit = "s", .about = "An idle client is dropped after this", .min = 1}};
  Parameter<bool> allows_deleting_{
      this,
      "Allow Deleting",
      {.initial = true, .about = "Lets clients delete logs, apart from the open one", .change = Change::never}};
  kit::InterfacesKey interfaces_{this};
  FtpSettings settings_;
  std::unique_ptr<Listener> listener_;
  std::vector<std::shared_ptr<FtpClient>> clients_;
};
LUTRA_TASK(Ftp, "Transports.FTP", "Serves the log folder, and nothing else, by anonymous FTP.");

}  // namespace
}  // namespace lutra

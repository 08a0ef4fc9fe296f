#include "mission/plan_store.hpp"

#include "base/error.hpp"
#include "base/format_mark.hpp"
#include "base/text.hpp"
#include "imc/codec.hpp"
#include "imc/msg/plan_db_information.hpp"
#include "imc/msg/plan_db_state.hpp"
#include "imc/msg/plan_specification.hpp"
#include "storage/digest.hpp"
#include "storage/file.hpp"

namespace lutra::mission {
namespace {

using Author = PlanStore::Author;
using DbOp = imc::PlanDB::Op;

// DUNE's schema has no version number, and counts as version 1.
constexpr Format plan_format{"plan", 1};

// The author that is stored with the plan of an order such as Hold, to tell it from a user's plan.
const std::string order_author = "an order";

const std::string select_information =
    "select plan_id, length(data), change_time, change_sid, change_sname, md5 from Plan ";

imc::PlanDBInformation information_in(const storage::Statement& row) {
  return {row.text(0), static_cast<std::uint16_t>(row.integer(1)),
          row.real(2), static_cast<std::uint16_t>(row.integer(3)),
          row.text(4), row.blob(5)};
}

// The row starts with the data and its digest.
imc::Any plan_in(const storage::Statement& row, const std::string& plan_id) {
  const Bytes data = row.blob(0);
  if (storage::md5(data) != row.blob(1)) throw Error{"the stored plan '{}' is damaged; send it again", plan_id};
  return at_place({}, fmt::format("the stored plan '{}' cannot be read", plan_id),
                  [&] { return imc::decode_payload(imc::PlanSpecification::message_type, data); });
}

[[noreturn]] void fail_as_unknown(storage::Database& database, const std::string& plan_id) {
  Names known;
  for (auto row = database.query("select plan_id from Plan order by plan_id"); row.next();)
    known.push_back(row.text(0));
  throw Error{"no plan is called '{}'{}", plan_id, suggestion(plan_id, known)};
}

void note_change(storage::Database& database, const Author& author) {
  database.execute("delete from LastChange");
  database.execute("insert into LastChange values (?, ?, ?)", author.time_s, author.id, author.name);
}

imc::Any load(storage::Database& database, const std::string& plan_id) {
  auto row = database.query("select data, md5 from Plan where plan_id = ?", plan_id);
  if (!row.next()) fail_as_unknown(database, plan_id);
  return plan_in(row, plan_id);
}

imc::Any information(storage::Database& database, const std::string& plan_id) {
  auto row = database.query(select_information + "where plan_id = ?", plan_id);
  if (!row.next()) fail_as_unknown(database, plan_id);
  return information_in(row);
}

imc::Any state(storage::Database& database) {
  imc::PlanDBState state;
  Bytes digests;
  for (auto row = database.query(select_information + "order by plan_id"); row.next();) {
    imc::PlanDBInformation plan = information_in(row);
    ++state.plan_count;
    state.plan_size += plan.plan_size;
    append(digests, plan.md5);
    state.plans_info.emplace_back(std::move(plan));
  }
  state.md5 = storage::md5(digests);
  if (auto row = database.query("select change_time, change_sid, change_sname from LastChange"); row.next()) {
    state.change_time = row.real(0);
    state.change_sid = static_cast<std::uint16_t>(row.integer(1));
    state.change_sname = row.text(2);
  }
  return state;
}

void store(storage::Database& database, const imc::PlanDB& request, const Author& author) {
  const auto* plan = request.arg.as<imc::PlanSpecification>();
  if (plan == nullptr) throw Error{"the request holds {}, not a PlanSpecification", request.arg.name()};
  if (plan->plan_id != request.plan_id)
    throw Error{"the request is for '{}', but its plan is '{}'", request.plan_id, plan->plan_id};
  if (plan->plan_id.empty() || plan->plan_id.size() > PlanStore::max_id_bytes)
    throw Error{"a plan's id has 1 to {} bytes", PlanStore::max_id_bytes};
  auto others = database.query("select count(*) from Plan where plan_id <> ?", plan->plan_id);
  if (others.next() && others.integer(0) >= PlanStore::max_plans)
    throw Error{"{} plans are stored already; delete some", others.integer(0)};

  const Bytes data = imc::encode_payload(request.arg);
  database.execute("insert or replace into Plan values (?, ?, ?, ?, ?, ?)", plan->plan_id, author.time_s, author.id,
                   author.is_order ? order_author : author.name, storage::md5(data), data);
}

// Copies a user's plan that the request would replace to a free name such as "sk-2". It gives that name, if any.
std::string keep_users_plan(storage::Database& database, const imc::PlanDB& request) {
  auto row = database.query(
      "select data, md5, change_time, change_sid, change_sname from Plan where plan_id = ? and change_sname <> ? and "
      "data <> ?",
      request.plan_id, order_author, imc::encode_payload(request.arg));
  if (!row.next()) return {};
  imc::PlanSpecification plan = *plan_in(row, request.plan_id).as<imc::PlanSpecification>();
  for (int number = 2; database.query("select 1 from Plan where plan_id = ?", plan.plan_id).next(); ++number)
    plan.plan_id = fmt::format("{}-{}", request.plan_id, number);
  store(database, {.plan_id = plan.plan_id, .arg = plan},
        {static_cast<imc::SystemId>(row.integer(3)), row.text(4), row.real(2)});
  return plan.plan_id;
}

imc::Any carry_out(storage::Database& database, const imc::PlanDB& request, const Author& author,
                   std::string& kept_as) {
  const auto change = [&](const std::function<void()>& work) {
    database.transaction([&] {
      work();
      note_change(database, author);
    });
  };
  switch (request.op) {
    case DbOp::set:
      change([&] {
        if (author.is_order) kept_as = keep_users_plan(database, request);
        store(database, request, author);
      });
      return information(database, request.plan_id);
    case DbOp::del:
      change([&] {
        if (database.execute("delete from Plan where plan_id = ?", request.plan_id) == 0)
          fail_as_unknown(database, request.plan_id);
      });
      return {};
    case DbOp::clear: change([&] { database.execute("delete from Plan"); }); return {};
    case DbOp::get: return load(database, request.plan_id);
    case DbOp::get_info: return information(database, request.plan_id);
    case DbOp::get_state:
    case DbOp::get_dstate: return state(database);
    default: throw Error{"operation {} is not a request", static_cast<int>(request.op)};
  }
}

// A file that already has its tables is not written to, so it also opens on a full or read-only disk.
void prepare(storage::Database& database) {
  database.execute(
      "create table if not exists Plan (plan_id varchar2 primary key, change_time real not null, "
      "change_sid integer not null, change_sname varchar2 not null, md5 blob not null, data blob not null)");
  database.execute(
      "create table if not exists LastChange (change_time real not null, change_sid integer not null, "
      "change_sname varchar2 not null)");
}

}  // namespace

std::vector<imc::PlanSpecification> read_stored_plans(const std::filesystem::path& file, const std::string& plan_id) {
  auto database = storage::Database::read_only(file);
  plan_format.check(file, database.pragma("user_version"));
  std::vector<imc::PlanSpecification> plans;
  for (auto row =
           database.query("select data, md5, plan_id from Plan where ? in ('', plan_id) order by plan_id", plan_id);
       row.next();)
    plans.push_back(*plan_in(row, row.text(2)).as<imc::PlanSpecification>());
  return plans;
}

PlanStore::PlanStore(std::filesystem::path file)
    : file_{std::move(file),
            {plan_format, prepare, {{"Plan", "plan_id, change_time, change_sid, change_sname, md5, data", "plans"}}}} {}

void PlanStore::examine() {
  if (std::error_code ignored; !std::filesystem::exists(file_.file(), ignored)) return;
  storage::attempt([&] {
    file_.use(
        [&](storage::Database& database, bool /*is_fresh*/) { storage::check_integrity(database, file_.file()); });
  });
  file_.close();
}

imc::PlanDB PlanStore::answer(const imc::PlanDB& request, const Author& author) {
  imc::PlanDB reply{.type = imc::PlanDB::Type::failure,
                    .op = request.op,
                    .request_id = request.request_id,
                    .plan_id = request.plan_id};
  try {
    std::string kept_as;
    file_.use([&](storage::Database& database, bool is_fresh) {
      if (is_fresh) storage::check_integrity(database, file_.file());
      if (is_fresh && !database.query("select 1 from LastChange").next()) note_change(database, author);
      reply.arg = carry_out(database, request, author, kept_as);
    });
    reply.type = imc::PlanDB::Type::success;
    reply.info = "OK";
    if (!kept_as.empty())
      reply.info = renaming_ = fmt::format("the stored plan '{}' is now called '{}', since an order uses its name",
                                           request.plan_id, kept_as);
  } catch (const Error& error) {
    reply.info = error.what();
    file_.close();
  }
  return reply;
}

}  // namespace lutra::mission

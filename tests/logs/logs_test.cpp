#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "base/text_file.hpp"
#include "imc/codec.hpp"
#include "imc/msg/entity_info.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/voltage.hpp"
#include "logs/export.hpp"
#include "logs/ftp_session.hpp"
#include "logs/log_writer.hpp"
#include "logs/retention.hpp"
#include "logs/summary.hpp"
#include "storage/scratch_folder.hpp"

using namespace lutra;
using namespace lutra::logs;
using Catch::Contains;
using Catch::StartsWith;

namespace {

namespace fs = std::filesystem;

Bytes voltages(int count, std::uint64_t seed) {
  Random random{seed};
  Bytes packets;
  for (int i = 0; i < count; ++i)
    imc::encode({{random.uniform(0, 1e9)}, imc::Voltage{static_cast<float>(random.uniform())}}, packets);
  return packets;
}

Summary summary_of(const fs::path& path) {
  LogReader reader{path};
  return summarise(reader);
}

}  // namespace

TEST_CASE("a log is read up to and past damage, which is counted") {
  const Compression compression = GENERATE(Compression::none, Compression::gzip, Compression::bzip2);
  const storage::ScratchFolder folder;
  std::array<std::string, 3> members;
  for (std::size_t i = 0; i < members.size(); ++i) members.at(i) = as_text(compress(compression, voltages(5000, i)));
  const auto read = [&](const std::string& bytes) {
    return summary_of(folder.write(fmt::format("Data.lsf{}", suffix_of(compression)), bytes));
  };

  const Summary whole = read(members[0] + members[1] + members[2]);
  CHECK(whole.types.at("Voltage") == 15000);
  CHECK(whole.damaged_bytes == 0);

  std::string flipped = members[1];
  flipped[flipped.size() / 2] ^= 0x10;
  const std::string torn = members[1].substr(0, members[1].size() / 2 + 1);
  for (const std::string& bytes :
       {members[0] + flipped + members[2], members[0] + torn + members[2], members[0] + members[2] + torn,
        "junk" + members[0] + std::string(70000, '\0') + members[2]}) {
    const Summary damaged = read(bytes);
    CHECK(damaged.messages >= 10000);
    CHECK(damaged.messages < 15000);
    CHECK(damaged.damaged_bytes > 0);
  }
}

TEST_CASE("a log is read by the definitions beside it") {
  const storage::ScratchFolder folder;
  folder.write("Data.lsf", as_text(imc::encode({.body = imc::Opaque{2999, imc::ByteOrder::big, {1, 2}}})));
  const auto exported = [&] {
    LogReader reader{folder.path()};
    std::string lines;
    export_json_lines(reader, {}, [&](std::string_view text) { lines += text; });
    return lines + join(reader.warnings());
  };
  CHECK_THAT(exported(), Contains(R"("type":"#2999")") && Contains(R"("payload":"0102")"));
  folder.write("IMC.xml",
               "<messages><message id='2999' abbrev='Old'><field abbrev='n' type='uint16_t'/></message></messages>");
  CHECK_THAT(exported(), Contains(R"("type":"Old")") && Contains(R"("fields":{"n":258})"));
  folder.write("IMC.xml", "<messages");
  CHECK_THAT(exported(), Contains("#2999") && Contains("built-in definitions are used"));
}

TEST_CASE("CSV has names, units and no formulas") {
  const storage::ScratchFolder folder;
  Bytes packets;
  imc::encode({{1.5, 7, 8, 3}, imc::Voltage{24.1F}}, packets);
  imc::encode({{2, 7, 8, 3}, imc::TextMessage{"=cmd()", "a,\"b\""}}, packets);
  imc::encode({{3, 7}, imc::EntityInfo{3, "Batteries"}}, packets);
  LogReader reader{folder.write("Data.lsf", as_text(packets))};
  std::map<std::string, std::string> tables;
  export_csv(reader, {"Voltage", "TextMessage"},
             [&](const std::string& name) { return [&, name](std::string_view text) { tables[name] += text; }; });
  CHECK(tables.size() == 2);
  CHECK(tables["Voltage"] ==
        "time,utc,system,entity,src,src_ent,dst,dst_ent,value "
        "(V)\n1.5,1970-01-01T00:00:01.500Z,0x0007,Batteries,7,3,8,255,24.1\n");
  CHECK_THAT(tables["TextMessage"], Catch::EndsWith(",'=cmd(),\"a,\"\"b\"\"\"\n"));
}

TEST_CASE("what the disk refuses waits, and is written once when it is mended") {
  const storage::ScratchFolder folder;
  LogWriter writer{folder.path(), Compression::gzip, ""};
  fs::create_directory(folder / "a");
  fs::create_symlink("/dev/full", folder / "a/Data.lsf.gz");
  CHECK_THAT(writer.write({{"a", voltages(10, 1), "line\n"}}).problem, Contains("No space left"));
  fs::remove(folder / "a/Data.lsf.gz");
  CHECK(writer.write({{"a", voltages(5, 2)}}).problem.empty());
  CHECK(summary_of(folder / "a").messages == 15);
  CHECK(read_file(folder / "a/Output.txt") == "line\n");

  LogWriter blocked{folder.path(), Compression::none, ""};
  CHECK(blocked.write({{"b", Bytes(LogWriter::max_backlog_bytes)}, {"b", Bytes(9)}}, false).lost_bytes ==
        LogWriter::max_backlog_bytes);
}

TEST_CASE("a label cannot lead a log out of its folder") {
  CHECK(log_name(1600000000, "") == "20200913/122640");
  CHECK(log_name(1600000000, "../a b\tæ") == "20200913/122640_.._a_b_æ");
  CHECK(log_name(0, std::string(99, 'x') + "æ").size() == 16 + 99);
}

TEST_CASE("FTP cannot leave the log folder") {
  const storage::ScratchFolder folder;
  folder.write("log/day/run/Data.lsf", "0123456789");
  folder.write("log-secret/key", "secret");
  fs::create_directory_symlink(folder / "log-secret", folder / "log/link");
  FtpSession session{folder / "log", Address::loopback()};
  const auto ask = [&](const std::string& line) { return session.handle(line, {.open_log = "day/run"}); };

  const std::string path =
      GENERATE_REF(as<std::string>{}, "../log-secret/key", "/../log-secret/key", "day/../../log-secret/key", "link/key",
                   "//" + (folder / "log-secret/key").string());
  for (const char* verb : {"RETR ", "SIZE ", "LIST ", "MDTM ", "DELE "})
    CHECK_THAT(ask(verb + path).reply, StartsWith("550"));
  CHECK_THAT(ask("CWD link").reply, StartsWith("550"));
  ask("CWD ../..");
  CHECK(ask("PWD").reply == "257 \"/\"\r\n");
  CHECK(as_text(ask("NLST").download->next_piece()) == "day\r\n");
  CHECK_THAT(ask("STOR x").reply, StartsWith("502"));
  CHECK_THAT(ask("PORT 10,0,0,9,20,0").reply, StartsWith("504"));
  CHECK_THAT(ask("DELE day/run/Data.lsf").reply, Contains("being written"));
  CHECK(fs::exists(folder / "log-secret/key"));
}

TEST_CASE("FTP resumes and deletes as Neptus asks") {
  const storage::ScratchFolder folder;
  folder.write("day/run/Data.lsf", "0123456789");
  FtpSession session{folder.path(), Address::loopback()};
  const auto ask = [&](const std::string& line) { return session.handle(line, {}); };
  CHECK_THAT(std::string{as_text(ask("LIST -a /day").download->next_piece())},
             StartsWith("drwxr-xr-x 1 ftp ftp") && Catch::EndsWith(" run\r\n"));
  ask("REST 7");
  CHECK(as_text(ask("RETR /day/run/Data.lsf").download->next_piece()) == "789");
  CHECK(ask("RETR /day/run/Data.lsf").download->next_piece().size() == 10);
  CHECK_THAT(ask("RMD /day/run").reply, Contains("not empty"));
  for (const char* line : {"DELE /day/run/Data.lsf", "RMD /day/run", "DELE /day"})
    CHECK_THAT(ask(line).reply, StartsWith("250"));
  CHECK_THAT(ask("RMD /").reply, StartsWith("550"));
}

TEST_CASE("old logs make room, but their detections stay") {
  const storage::ScratchFolder folder;
  const fs::path& root = folder.path();
  LogWriter writer{root, Compression::gzip, ""};
  for (const char* name : {"20260601/100000", "20260601/110000_hunt", "20260602/090000"}) {
    Batch batch{name, voltages(100, 1)};
    imc::encode({{1.0}, imc::TBRFishTag{}}, batch.packets);
    REQUIRE(writer.write({batch}).problem.empty());
  }
  CHECK(delete_oldest(root, 1, "20260602/090000") == Names{"20260601/100000", "20260601/110000_hunt"});
  CHECK(delete_oldest(root, 1, "") == Names{"20260602/090000"});
  std::vector<std::uint16_t> kept;
  for (LogReader reader{root}; const auto frame = reader.next();) kept.push_back(frame->id);
  CHECK(kept == std::vector<std::uint16_t>(3, imc::TBRFishTag::message_id));
}

#include "base/table.hpp"

#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "base/text_file.hpp"
#include "storage/scratch_folder.hpp"

using namespace lutra;
using Catch::Contains;

namespace {

// Each row as "line:cell|cell".
Names rows_of(const std::string& bytes, std::size_t max_bytes = usual_max_file_bytes) {
  const storage::ScratchFolder folder;
  Names rows;
  read_headed_table(folder.write("a.csv", bytes), max_bytes, "receiver",
                    [&](const TableRow& row) { rows.push_back(fmt::format("{}:{}", row.line, join(row.cells, "|"))); });
  return rows;
}

std::string as_utf16(std::string_view ascii, bool is_big_endian) {
  std::string wide;
  for (const char letter : ascii) wide += is_big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return wide;
}

}  // namespace

TEST_CASE("table: a quoted cell may hold line ends, and they start no row") {
  CHECK(rows_of("receiver,toa_s,note\r\nA,1,\"moved\r\nB,2,\r\n# and back\"\r\nC,3\r\n") ==
        Names{"1:receiver|toa_s|note", "2:A|1|moved\nB,2,\n# and back", "5:C|3"});
  CHECK(rows_of("A \"title\n\"TOA\n(s)\";Receiver\n1,5;\"say \"\"A\"\"\"") ==
        Names{"2:toa (s)|receiver", "4:1,5|say \"A\""});
  CHECK(rows_of("receiver note toa_s\n A\t \"\"  1\nB \"x\ny\" 2") ==
        Names{"1:receiver|note|toa_s", "2:A||1", "3:B|x\ny|2"});
}

TEST_CASE("table: a quote within a cell is a letter, and a stray one swallows no rows") {
  CHECK(rows_of("receiver,note,toa_s\n5\" pipe,\"a,b\",1\n").back() == "2:5\" pipe|a,b|1");
  for (const std::string rows : {"A,\"lost\nB,2\n", "A,\"lost\nB,\"found\"\n", "A,\"big\" rock\nB,2\n"})
    CHECK_THROWS_WITH(rows_of("receiver,note\n" + rows), Contains("a.csv:2: a cell starts with a quote"));
}

TEST_CASE("table: a file of many pieces reads whole in each encoding and with each line end") {
  const std::string end = GENERATE("\n", "\r\n", "\r");
  const int encoding = GENERATE(0, 1, 2);
  constexpr int count = 9000;
  const std::string padding(250, 'x');
  std::string text = "receiver,note" + end;
  for (int i = 0; i < count; ++i) text += fmt::format("{},\"{}{}y\"{}", i, padding, end, end);
  Names expected{"1:receiver|note"};
  for (int i = 0; i < count; ++i) expected.push_back(fmt::format("{}:{}|{}\ny", 2 + 2 * i, i, padding));
  CHECK((rows_of(encoding == 0 ? text : as_utf16(text, encoding == 2)) == expected));
}

TEST_CASE("table: the first letter beyond ASCII may come in a late piece, and a second encoding is refused") {
  std::string ascii;
  for (int i = 0; i < 3000; ++i) ascii += "A," + std::string(1000, 'x') + '\n';
  CHECK(rows_of("receiver,note\n" + ascii + "B,bl\xE5").back() == "3002:B|blå");
  CHECK(rows_of("receiver,note\n" + ascii + "B,blå").back() == "3002:B|blå");
  CHECK_THROWS_WITH(rows_of("receiver,blå\n" + ascii + "B,bl\xE5\n"), Contains("a.csv:3002: this line is not in"));
  CHECK_THROWS_WITH(rows_of("receiver,bl\xE5\n" + ascii + "B,blå\n"), Contains("a.csv:3002: this line is not in"));
}

TEST_CASE("table: a row or a file past its limit is refused") {
  const std::string header = "receiver,toa_s\n";
  CHECK(rows_of(header + "A,1" + std::string(max_line_bytes - 4, ',')).back() == "2:A|1");
  for (const std::size_t commas : {max_line_bytes, 5 * max_line_bytes})
    CHECK_THROWS_WITH(rows_of(header + std::string(commas, ',')), Contains("a.csv:2: ") && Contains("over the limit"));
  CHECK_THROWS_WITH(rows_of(header + "A,\"" + std::string(3 * max_line_bytes, '\n')), Contains("a.csv:2: a cell"));
  CHECK_THROWS_WITH(rows_of(header, 10), Contains("larger than the limit of 10 bytes"));
}

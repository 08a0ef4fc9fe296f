#include <catch2/catch.hpp>

#include "base/csv.hpp"
#include "base/endpoint.hpp"
#include "base/error.hpp"
#include "base/geodesy.hpp"
#include "base/interpolation.hpp"
#include "base/random.hpp"
#include "base/rate_limit.hpp"
#include "base/text.hpp"
#include "base/text_file.hpp"
#include "base/time.hpp"
#include "base/url.hpp"
#include "storage/scratch_folder.hpp"

using namespace lutra;
using namespace std::string_view_literals;

TEST_CASE("text reads the same however it was saved") {
  const auto raw = GENERATE("Tr\xC3\xB8nd 1\nb\n"sv, "\xEF\xBB\xBFTr\xC3\xB8nd 1\r\nb\r\n"sv,
                            "Tr\xF8nd\xA0"
                            "1\rb\r"sv,
                            "\xFF\xFET\0r\0\xF8\0n\0d\0 \0"
                            "1\0\n\0b\0\n\0"sv,
                            "\0T\0r\0\xF8\0n\0d\0 \0"
                            "1\0\n\0b\0\n"sv);
  CHECK(decode_text(raw) == "Trønd 1\nb\n");
}

TEST_CASE("one letter is enough to read a short text rightly") {
  for (const auto& [latin, utf8] :
       {std::pair{"\xE6", "æ"}, {"\xF8", "ø"}, {"\xE5", "å"}, {"\xB0", "°"}, {"\x96", "–"}}) {
    for (const auto& [before, after] : {std::pair{"", ""}, {"[General]\nName = 63", ""}, {"1;2;", ";3\n"}}) {
      const std::string text = fmt::format("{}{}{}", before, utf8, after);
      CHECK(decode_text(fmt::format("{}{}{}", before, latin, after)) == text);
      CHECK(decode_text(text) == text);
    }
  }
  CHECK(decode_text("").empty());
}

TEST_CASE("a text that mixes encodings is refused by line") {
  CHECK_THROWS_WITH(decode_text("a\r\nTrønd\r\nbl\xE5", "a.ini"),
                    Catch::StartsWith("a.ini:3: this line is not in UTF-8"));
  CHECK_THROWS_WITH(decode_text("bl\xE5\n\nTrønd", "a.ini"), Catch::StartsWith("a.ini:3: "));
  CHECK_THROWS_WITH(decode_text("æøå æøå æøå æøå\nbl\xE5", "a.ini"),
                    Catch::StartsWith("a.ini:2: this line is not in UTF-8"));
  CHECK_THROWS_WITH(decode_text("\xFF\xFEx\0\r\0\n\0Key = 12\r\n"sv, "a.ini"),
                    Catch::StartsWith("a.ini:2: this line is not in UTF-16LE"));
}

TEST_CASE("all of a text tells its encoding, since two letters of Windows-1252 can pass for UTF-8") {
  const std::string rows(5000, '\n');
  CHECK(decode_text("\xD8\xB0" + rows + "bl\xE5\n") == "Ø°" + rows + "blå\n");
}

TEST_CASE("a title above a token does not become the token") {
  const storage::ScratchFolder folder;
  CHECK(read_token_file(folder.write("a", "# For the gateway\r\n\r\n secret \r\n")) == "secret");
  CHECK_THROWS_WITH(read_token_file(folder.write("b", "Token for the gateway\nsecret\n")),
                    Catch::Contains("lines besides"));
  CHECK_THROWS_WITH(read_token_file(folder.write("c", "# none\n")), Catch::Contains("no token"));
}

TEST_CASE("a URL is taken apart, and one with a password or a bad port is refused") {
  const Url url = Url::parse_web("HTTPS://db.example.org?a=1");
  CHECK(std::tie(url.scheme, url.host, url.port, url.target) == std::tuple{"https", "db.example.org", 443, "/?a=1"});
  CHECK(Url::parse("imc+udp://10.0.0.1:6002/").value_or(Url{}).port == 6002);
  for (const char* text :
       {"ftp://a", "http://", "http://a:0", "http://a:65536", "http://a:99999", "http://a b", "a:80"})
    CHECK_THROWS_WITH(Url::parse_web(text), Catch::Contains(text));
  CHECK_THROWS_WITH(Url::parse_web("http://kari:secret@a"), !Catch::Contains("secret"));

  const Target target = Target::parse("//a+b/" + url_encoded("blå/1") + "/?x=1+2%2B&y");
  CHECK(target.path == Names{"a+b", "blå/1"});
  CHECK(target.query == std::map<std::string, std::string>{{"x", "1 2+"}, {"y", ""}});
  CHECK(Target::parse("/?a[]={1|2}").query.at("a[]") == "{1|2}");
  CHECK_THROWS_AS(Target::parse("/a%2"), InputError);
}

TEST_CASE("a rate limit lets a burst through, then its rate, for each key apart") {
  RateLimit<int> limit{10, 30};
  const auto allowed = [&](int key, Duration at) {
    int count = 0;
    for (int i = 0; i < 100; ++i) count += limit.allows(key, Instant{at});
    return count;
  };
  CHECK(allowed(1, 0s) == 30);
  CHECK(allowed(2, 0s) == 30);
  CHECK(allowed(1, 1s) == 10);
  CHECK(allowed(1, 1h) == 30);
  int strangers = 0;
  for (int key = 0; key < 10000; ++key) strangers += limit.allows(key, Instant{2h});
  CHECK(strangers == RateLimit<int>::max_keys + 30);
}

TEST_CASE("binary data and missing files are refused by name") {
  CHECK_THROWS_WITH(decode_text("\x7F"
                                "ELF\x02\0\0"sv),
                    Catch::Contains("not text"));
  CHECK_THROWS_WITH(decode_text("Key = a\0bc\n"sv), Catch::Contains("not text"));
  CHECK_THROWS_WITH(read_text_file("/no/such.ini"), Catch::StartsWith("/no/such.ini: cannot open"));
  CHECK_THROWS_WITH(read_file("/dev/zero", 100), Catch::Contains("larger than the limit"));
}

TEST_CASE("only a near name is suggested") {
  const Names known{"Flush Interval", "Transports"};
  CHECK(suggestion("flush intervall", known) == "; did you mean 'Flush Interval'?");
  CHECK(suggestion("Colour", known).empty());
}

TEST_CASE("numbers are whole texts and finite") {
  CHECK(to_number(" +1.5e2 ") == 150);
  for (const char* text : {"", "1.5 m", "nan", "inf", "1e999", "+-1"}) CHECK_FALSE(to_number(text));
}

TEST_CASE("others' text stays text") {
  CHECK(escape_markup("<a href=\"x\">&\n") == "&lt;a href=&quot;x&quot;&gt;&amp; ");
  CHECK(csv_text("=1+1") == "'=1+1");
  CHECK(csv_text(" @x, \"y\"") == "\"' @x, \"\"y\"\"\"");
  CHECK(csv_text("plain") == "plain");
}

TEST_CASE("geodesy agrees with the length of a degree, and goes both ways") {
  const Position start = Position::from_degrees(63, 10);
  CHECK(offset_between(start, Position::from_degrees(64, 10)).north == Approx(111469).margin(2));
  const NorthEast back = offset_between(start, displaced(start, {-7000, 9000}));
  CHECK(back.north == Approx(-7000).margin(1e-6));
  CHECK(back.east == Approx(9000).margin(1e-6));
  CHECK(distance_m(Position::from_degrees(0, 179.9999), Position::from_degrees(0, -179.9999)) ==
        Approx(22.26).margin(0.01));
  CHECK_FALSE(Position{63.4, 10.3}.is_valid());
}

TEST_CASE("a table holds its ends, and a level stretch gives its first row") {
  const std::array rpm{0.0, 100.0, 200.0, 200.0};
  const std::array actuation{0.0, 0.4, 0.8, 1.0};
  CHECK(interpolate(rpm, actuation, 150) == Approx(0.6));
  CHECK(interpolate(rpm, actuation, -5) == 0);
  CHECK(interpolate(rpm, actuation, 999) == 0.8);
}

TEST_CASE("times are written and read in UTC") {
  CHECK(parse_iso_time("2020-09-13T12:26:40Z") == 1600000000);
  CHECK(format_iso_time(1600000000.9996) == "2020-09-13T12:26:41.000Z");
  CHECK(format_iso_time(std::nan("")) == "1970-01-01T00:00:00.000Z");
  CHECK(parse_iso_time("2020-09-13 12:26:40,25") == 1600000000.25);
  CHECK(parse_iso_time("2020-09-13T14:26:40.125+02:00") == 1600000000.125);
  CHECK(parse_iso_time("2020-09-13 12:26:40 UTC") == 1600000000);
  for (const char* wrong : {"13/09/2020", "2020-02-31T10:00:00Z", "2020-09-13T12:26:40 CEST", "20-09-13 12:26:40"})
    CHECK_THROWS_AS(parse_iso_time(wrong), InputError);
}

TEST_CASE("random streams repeat, differ by name, and have the asked spread") {
  CHECK(Random{1}.fork("a").next() == Random{1}.fork("a").next());
  CHECK(Random{1}.fork("a").next() != Random{1}.fork("b").next());
  Random random{7};
  double sum = 0;
  for (int i = 0; i < 20000; ++i) sum += std::pow(random.normal(2), 2);
  CHECK(std::sqrt(sum / 20000) == Approx(2).epsilon(0.02));
}

TEST_CASE("endpoints need an address and a port") {
  CHECK(Endpoint::parse("10.0.0.1:6002")->text() == "10.0.0.1:6002");
  for (const char* text : {"10.0.0.1", "10.0.0.256:1", "10.0.0.1:70000", "10.0.0.1:", "boat:1"})
    CHECK_FALSE(Endpoint::parse(text));
}

// What a user's test may take from <catch2/catch.hpp>. Where Catch2 3 is installed, cmake/catch2-3 supplies it.

#include <stdexcept>

#include <catch2/catch.hpp>

namespace {

struct IsEven final : Catch::MatcherBase<int> {
  bool match(const int& number) const override { return number % 2 == 0; }
  std::string describe() const override { return "is even"; }
};

TEST_CASE("Catch2 2's names compare numbers") {
  using namespace Catch::literals;
  const int half = GENERATE(range(1, 3), take(2, random(3, 9)));
  CHECK(half * 0.1 * 10 == Approx(half).margin(1e-9));
  CHECK(0.1 * 3 == Catch::Detail::Approx(0.3));
  CHECK(0.1 * 3 != 0.4_a);
  CHECK_THAT(0.31, Catch::WithinAbs(0.3, 0.02) && !Catch::Matchers::WithinRel(0.3, 0.01));
  CHECK_THAT(2 * half, IsEven{});
  CHECK_THAT(half, Catch::Predicate<int>([](int number) { return number > 0; }));
}

TEST_CASE("Catch2 2's names match text") {
  const std::string text = "Port motor";
  CHECK_THAT(text, Catch::Contains("t m") && Catch::Matchers::Contains(std::string{"motor"}) && !Catch::Contains("x"));
  CHECK_THAT(text, Catch::Contains("MOTOR", Catch::CaseSensitive::No) && !Catch::Contains("MOTOR"));
  CHECK_THAT(text, Catch::StartsWith("Port") && Catch::EndsWith("or") && Catch::Matches("P.*r") && Catch::Equals(text));
  CHECK_THROWS_WITH(throw std::runtime_error{text}, Catch::Contains("motor"));
  CHECK_THROWS_MATCHES(throw std::runtime_error{text}, std::runtime_error, Catch::Message(text));
}

TEMPLATE_TEST_CASE("Catch2 2's names match vectors", "", float, double) {
  using Vector = std::vector<TestType>;
  const Vector numbers{1, 2, 3};
  CHECK_THAT(numbers, Catch::Contains(Vector{3, 1}) && !Catch::Contains(Vector{4}));
  CHECK_THAT(numbers, Catch::VectorContains(TestType{2}) && Catch::UnorderedEquals(Vector{3, 2, 1}));
  CHECK_THAT(numbers, Catch::Equals(numbers) && Catch::Matchers::Approx(Vector{1, 2, 3.5}).margin(0.6));
}

}  // namespace

#pragma once

#include <memory>

#include "base/text.hpp"
#include "hunt/census_guess.hpp"
#include "hunt/census_terms.hpp"
#include "imc/msg/tag_estimate.hpp"

namespace lutra::hunt {

/// One boat's account of a census: which tags are wanted, heard and still to be located. It writes into the ledger,
/// and notes what the other boats should be told. Times are Unix time.
class CensusTally {
public:
  /// The ledger and the sheet must outlive it.
  CensusTally(CensusTerms first_terms, CensusLedger& ledger, const study::TagSheet& sheet)
      : terms{std::move(first_terms)}, ledger_{ledger}, sheet_{sheet} {}

  CensusTerms terms;
  double began_s = 0;  ///< When the fleet began the census.
  double time_s = 0;

  const CensusLedger& ledger() const { return ledger_; }

  /// A detection by any boat, which may be noise.
  void hear(const study::Tag& tag, const TagHearing& hearing);

  /// The estimator speaks only of tags that it has confirmed.
  void hear(const imc::TagEstimate& estimate, double sent_s);

  /// Enters one of this boat's stops.
  void add(const imc::CensusStop& stop);

  /// Leaves a tag that has a finding alone for a while.
  void give_up(const std::string& tag);

  /// Has its finding sent again, for a boat that seems to lack it.
  void repeat(const std::string& tag);

  bool wants(const std::string& tag) const;

  /// Whether it is of the list or the sheet, so that even one detection is likely to be true.
  bool expects(const study::Tag& tag) const;

  /// Whether it has been located well enough, or given up.
  bool is_done_with(const std::string& tag) const;

  /// Whether it has a fix that still counts, however poor.
  bool has_fix(const imc::CensusFinding& finding) const { return finding.located_at >= since_s(); }

  /// The wanted tags that have lately been heard, and are not done with.
  std::vector<const imc::CensusFinding*> open_tags() const;

  TagGuess guess(const HuntContext& context, const imc::CensusFinding& finding) const;

  /// The records that have changed in a way that the others should hear of at once.
  std::vector<imc::Any> take_news() { return std::exchange(news_, {}); }

  /// Sentences for the log book, on the tags that have been located or given up since the last call.
  Names take_lines() { return std::exchange(lines_, {}); }

private:
  double since_s() const { return std::max(began_s - 1, time_s - terms.fade_s); }

  CensusLedger& ledger_;
  const study::TagSheet& sheet_;
  std::map<std::string, std::vector<TagHearing>> hearings_;
  std::vector<imc::Any> news_;
  Names lines_;
};

}  // namespace lutra::hunt

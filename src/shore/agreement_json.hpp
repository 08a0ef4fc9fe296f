#pragma once

#include "imc/msg/agreement.hpp"
#include "shore/latest_values.hpp"

namespace lutra::shore {

/// One item of `/api/agreement`, as docs/reference/api.md describes it.
Json agreement_json(const imc::Agreement& row);

}  // namespace lutra::shore

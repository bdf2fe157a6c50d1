#include "report/page_data.hpp"

#include <cmath>

#include "penstock/error.hpp"
#include "report/assets.hpp"

namespace penstock::report {
namespace {

/// Without "<", no name can close the element that holds the data.
void append_inert(std::string_view json, std::string& page) {
  for (const char byte : json) {
    if (byte == '<') {
      page += "\\u003c";
    } else {
      page += byte;
    }
  }
}

void append_asset(std::string_view name, std::string& page) {
  const std::string element = name.ends_with(".css") ? "style" : "script";
  std::string_view text = asset(name);
  // A browser's debugger would ask for the source map, which does not travel with the page.
  text = text.substr(0, text.rfind(element == "style" ? "/*# sourceMap" : "//# sourceMap"));
  page += '<' + element + ">\n";
  page += text;
  page += "\n</" + element + ">\n";
}

}  // namespace

PageData::PageData(std::string_view title) {
  if (asset("dygraph.min.js").empty()) {
    throw SystemError(
        "this build cannot write reports, as it lacks the chart library: install libjs-dygraphs, "
        "or give CMake its folder as PENSTOCK_DYGRAPHS_DIR, and build again");
  }
  writer_.StartObject();
  text("title", title);
}

PageData& PageData::text(const char* key, std::string_view value) {
  writer_.Key(key);
  writer_.String(value.empty() ? "" : value.data(), static_cast<rapidjson::SizeType>(value.size()));
  return *this;
}

PageData& PageData::number(const char* key, std::optional<double> value) {
  writer_.Key(key);
  write_number(value.value_or(NAN));
  return *this;
}

PageData& PageData::hourly(const char* key, std::span<const double> values) {
  writer_.Key(key);
  writer_.StartArray();
  for (const double value : values) {
    write_number(std::round(value * 1000) / 1000);
  }
  writer_.EndArray();
  return *this;
}

std::string PageData::finish(std::initializer_list<std::string_view> scripts) {
  writer_.EndObject();
  std::string page(asset("head.html"));
  append_asset("dygraph.min.css", page);
  append_asset("page.css", page);
  page += "</head>\n<body>\n<main></main>\n<noscript>This report needs JavaScript.</noscript>\n";
  page += R"(<script id="data" type="application/json">)";
  append_inert({buffer_.GetString(), buffer_.GetSize()}, page);
  page += "</script>\n";
  for (const std::string_view name : {"dygraph.min.js", "page.js", "table.js", "chart.js"}) {
    append_asset(name, page);
  }
  for (const std::string_view name : scripts) {
    append_asset(name, page);
  }
  page += "</body>\n</html>\n";
  return page;
}

void PageData::write_number(double value) {
  if (!std::isfinite(value)) {
    writer_.Null();
  } else if (value == std::round(value) && std::abs(value) < 1e15) {
    writer_.Int64(static_cast<std::int64_t>(value));
  } else {
    writer_.Double(value);
  }
}

}  // namespace penstock::report

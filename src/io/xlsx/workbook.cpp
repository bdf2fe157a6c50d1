#include "io/xlsx/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>

#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io::xlsx {
namespace {

/// Some programs give every element a prefix, as in x:row.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node node : parent.children()) {
    if (local_name(node.name()) == name) {
      found.push_back(node);
    }
  }
  return found;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

class Part {
 public:
  Part(const Archive& archive, const std::string& name) {
    auto text = archive.member(name);
    if (!text) {
      throw InputError(
          fmt::format("{}: is a zip archive, but no .xlsx workbook: it lacks {}; save it as .xlsx, "
                      "or unpack it",
                      archive.source(), model::in_quotes(name)));
    }
    text_ = std::move(*text);
    const auto parsed = document_.load_buffer_inplace(
        text_.data(), text_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (!parsed) {
      throw InputError(fmt::format("{}: its part {} is damaged: {}", archive.source(),
                                   model::in_quotes(name), parsed.description()));
    }
  }

  pugi::xml_node root() const { return document_.document_element(); }

 private:
  std::string text_;
  pugi::xml_document document_;
};

/// Plain, or in runs of several fonts.
std::string string_in(pugi::xml_node item) {
  std::string text = child(item, "t").child_value();
  for (const pugi::xml_node run : children(item, "r")) {
    text += child(run, "t").child_value();
  }
  return text;
}

/// From 1 for the column of "A7"; 0 without letters.
std::size_t column_of(std::string_view reference) {
  constexpr std::size_t most_letters = 3;
  std::size_t column = 0;
  for (const char letter : reference.substr(0, most_letters)) {
    if (letter < 'A' || letter > 'Z') {
      break;
    }
    column = 26 * column + (letter - 'A' + 1);
  }
  return column;
}

/// On one line, so that lines count rows.
void append_cell(std::string cell, std::string& text) {
  std::ranges::replace_if(
      cell, [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
  if (cell.find_first_of(",;\t|\"") == std::string::npos) {
    text += cell;
    return;
  }
  text += '"';
  for (const char letter : cell) {
    text.append(letter == '"' ? 2 : 1, letter);
  }
  text += '"';
}

}  // namespace

Workbook::Workbook(std::string bytes, const std::string& source)
    : archive_(std::move(bytes), source) {
  const Part book(archive_, "xl/workbook.xml");
  const Part relations(archive_, "xl/_rels/workbook.xml.rels");
  std::map<std::string, std::string, std::less<>> worksheets;
  for (const pugi::xml_node relation : children(relations.root(), "Relationship")) {
    const std::string_view type = relation.attribute("Type").value();
    const std::string target = relation.attribute("Target").value();
    const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    if (type.ends_with("/worksheet")) {
      worksheets[relation.attribute("Id").value()] = part;
    } else if (type.ends_with("/sharedStrings") && strings_.empty()) {
      read_strings(part);
    } else if (type.ends_with("/styles") && formats_.empty()) {
      read_formats(part);
    }
  }
  counts_from_1904_ = child(book.root(), "workbookPr").attribute("date1904").as_bool();
  for (const pugi::xml_node sheet : children(child(book.root(), "sheets"), "sheet")) {
    const auto id = sheet.find_attribute(
        [](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; });
    if (const auto part = worksheets.find(id.value()); part != worksheets.end()) {
      sheets_.push_back({sheet.attribute("name").value(), part->second,
                         !is_one_of(sheet.attribute("state").value(), {"", "visible"})});
    }
  }
}

void Workbook::read_strings(const std::string& part) {
  const Part strings(archive_, part);
  std::ranges::transform(children(strings.root(), "si"), std::back_inserter(strings_), string_in);
}

void Workbook::read_formats(const std::string& part) {
  const Part styles(archive_, part);
  std::map<int, CellFormat> own;
  for (const pugi::xml_node format : children(child(styles.root(), "numFmts"), "numFmt")) {
    const int id = format.attribute("numFmtId").as_int();
    own[id] = cell_format(id, format.attribute("formatCode").value());
  }
  for (const pugi::xml_node style : children(child(styles.root(), "cellXfs"), "xf")) {
    const int id = style.attribute("numFmtId").as_int();
    formats_.push_back(own.contains(id) ? own[id] : cell_format(id, ""));
  }
}

std::string Workbook::text_of(const Sheet& sheet) const {
  const auto fault = [&](pugi::xml_node cell, std::string_view rule) {
    return InputError(fmt::format("{}#{}: cell {} {}", archive_.source(), sheet.name,
                                  model::in_quotes(cell.attribute("r").value()), rule));
  };
  const auto value_of = [&](pugi::xml_node cell) -> std::string {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view value = child(cell, "v").child_value();
    if (value.empty() && type != "str" && !child(cell, "f").empty()) {
      throw fault(cell,
                  "has a formula but no value; open the workbook in a spreadsheet and save it");
    }
    const auto number = parse_number(value);
    if (type == "s" && !value.empty()) {
      if (!number || *number < 0 || *number >= static_cast<double>(strings_.size())) {
        throw fault(cell, "is damaged: it names a text that the workbook lacks");
      }
      return strings_[static_cast<std::size_t>(*number)];
    }
    if (!number || !is_one_of(type, {"", "n"})) {
      return type == "inlineStr" ? string_in(child(cell, "is")) : std::string(value);
    }
    const std::size_t style = cell.attribute("s").as_uint();
    return cell_text(*number, style < formats_.size() ? formats_[style] : CellFormat::number,
                     counts_from_1904_);
  };
  const Part part(archive_, sheet.part);
  std::string text;
  std::size_t lines = 0;
  for (const pugi::xml_node row : children(child(part.root(), "sheetData"), "row")) {
    const std::size_t number =
        std::clamp<std::size_t>(row.attribute("r").as_uint(), lines + 1, lines + (1U << 20U));
    text.append(number - lines - 1, '\n');
    lines = number;
    std::size_t column = 0;
    std::size_t commas = 0;
    for (const pugi::xml_node cell : children(row, "c")) {
      column = std::max(column + 1, column_of(cell.attribute("r").value()));
      if (std::string value = value_of(cell); !value.empty()) {
        text.append(column - 1 - commas, ',');
        commas = column - 1;
        append_cell(std::move(value), text);
      }
      if (text.size() > model::limits::file_bytes) {
        break;
      }
    }
    text += '\n';
    if (text.size() > model::limits::file_bytes) {
      throw InputError(fmt::format("{}#{}: is larger than the limit of {} MiB", archive_.source(),
                                   sheet.name, model::limits::file_bytes >> 20U));
    }
  }
  if (model::valid_utf8_length(text) < text.size()) {
    throw InputError(
        fmt::format("{}#{}: is damaged: its text is not UTF-8", archive_.source(), sheet.name));
  }
  return text;
}

}  // namespace penstock::io::xlsx

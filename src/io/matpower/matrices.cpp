#include "io/matpower/matrices.hpp"

#include <algorithm>
#include <cctype>

#include "io/text/words.hpp"
#include "model/faults.hpp"
#include "model/limits.hpp"
#include "penstock/case.hpp"
#include "penstock/error.hpp"

namespace penstock::io::matpower {
namespace {

bool is_name_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// Words, texts in quotes and single marks, without comments and continuations.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : text_(text) { advance(); }

  /// Empty at the end.
  std::string_view token() const { return token_; }
  std::size_t line() const { return line_; }
  bool ends_statement() const { return is_one_of(token_, {"", "\n", ";", ","}); }

  void advance() {
    line_ += token_ == "\n" ? 1 : 0;
    skip_blanks();
    std::size_t end = std::min(at_ + 1, text_.size());
    if (opens_text()) {
      end = std::min(text_.find(text_[at_], end), end_of_line() - 1) + 1;
    } else if (at_ < text_.size() && is_word_letter(at_)) {
      while (end < text_.size() && is_word_letter(end)) {
        ++end;
      }
    }
    token_ = text_.substr(at_, end - at_);
    at_ = end;
  }

 private:
  std::size_t end_of_line() const { return std::min(text_.find('\n', at_), text_.size()); }
  bool is_continuation(std::size_t at) const { return text_.substr(at, 3) == "..."; }
  bool is_word_letter(std::size_t at) const {
    constexpr std::string_view marks = " \t\n,;=()[]{}'\"%#";
    return marks.find(text_[at]) == std::string_view::npos && !is_continuation(at);
  }
  /// Straight after a value, an apostrophe transposes it.
  bool opens_text() const {
    const bool follows_value = at_ > 0 && (is_name_letter(text_[at_ - 1]) ||
                                           text_[at_ - 1] == ']' || text_[at_ - 1] == ')');
    return at_ < text_.size() && (text_[at_] == '"' || (text_[at_] == '\'' && !follows_value));
  }

  void skip_line() {
    at_ = std::min(end_of_line() + 1, text_.size());
    ++line_;
  }

  void skip_blanks() {
    const auto rest_of_line = [&] { return trim(text_.substr(at_, end_of_line() - at_)); };
    while (at_ < text_.size()) {
      if (text_[at_] == ' ' || text_[at_] == '\t') {
        ++at_;
      } else if (is_continuation(at_)) {
        skip_line();
      } else if (text_[at_] != '%' && text_[at_] != '#') {
        return;
      } else if (rest_of_line() == "%{" && (token_.empty() || token_ == "\n")) {
        for (int depth = 1; depth > 0 && at_ < text_.size();) {
          skip_line();
          depth += rest_of_line() == "%{" ? 1 : rest_of_line() == "%}" ? -1 : 0;
        }
      } else {
        at_ = end_of_line();
      }
    }
  }

  std::string_view text_;
  std::string_view token_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
};

std::optional<double> cell_value(std::string_view word) {
  if (is_one_of(word, {"Inf", "inf", "-Inf", "-inf"})) {
    return word.front() == '-' ? -unlimited : unlimited;
  }
  return parse_number(word);
}

/// From after the opening bracket to after the closing one.
std::vector<MatrixRow> read_rows(Tokens& tokens, std::string_view name, const std::string& source) {
  const auto fault = [&](std::size_t line, std::string_view text) {
    return InputError(fmt::format("{}: line {}: {} {}", source, line, name, text));
  };
  std::vector<MatrixRow> rows;
  std::size_t cells = 0;
  for (bool is_new_row = true; tokens.token() != "]"; tokens.advance()) {
    if (tokens.token().empty()) {
      throw fault(tokens.line(), "has no closing ]; is the file cut short?");
    }
    if (tokens.ends_statement()) {
      is_new_row = is_new_row || tokens.token() != ",";
      continue;
    }
    const auto value = cell_value(tokens.token());
    if (!value) {
      throw fault(tokens.line(), fmt::format("holds {}, but must hold plain numbers",
                                             model::in_quotes(tokens.token())));
    }
    if (std::exchange(is_new_row, false)) {
      rows.push_back({tokens.line(), {}});
    }
    rows.back().cells.push_back(*value);
    if (++cells > model::limits::values || rows.size() > model::limits::branches) {
      throw fault(tokens.line(), fmt::format("is beyond the limit of {} rows or {} values",
                                             model::limits::branches, model::limits::values));
    }
  }
  tokens.advance();
  for (const auto& row : rows) {
    if (row.cells.size() != rows.front().cells.size()) {
      throw fault(row.line, fmt::format("has {} columns here, but {} in its first row",
                                        row.cells.size(), rows.front().cells.size()));
    }
  }
  return rows;
}

std::vector<std::string_view> read_statement(Tokens& tokens) {
  constexpr std::size_t most_kept = 12;
  std::vector<std::string_view> kept;
  for (int depth = 0; !tokens.token().empty() && (depth > 0 || !tokens.ends_statement());
       tokens.advance()) {
    depth += is_one_of(tokens.token(), {"(", "[", "{"}) ? 1 : 0;
    depth -= is_one_of(tokens.token(), {")", "]", "}"}) ? 1 : 0;
    if (kept.size() < most_kept) {
      kept.push_back(tokens.token());
    }
  }
  return kept;
}

}  // namespace

Script read_script(std::string_view text, std::span<const std::string_view> names,
                   const std::string& source) {
  Script script;
  int open_blocks = 0;
  for (Tokens tokens(text); !tokens.token().empty(); tokens.advance()) {
    const auto name = tokens.token().substr(tokens.token().find('.') + 1);
    if (std::ranges::find(names, name) == names.end()) {
      if (is_one_of(tokens.token(), {"if", "for", "while", "switch", "try"})) {
        ++open_blocks;
      } else if (is_one_of(tokens.token(), {"end", "endif", "endfor", "endwhile", "endswitch"})) {
        open_blocks = std::max(0, open_blocks - 1);
      }
      if (!tokens.ends_statement()) {
        script.others.push_back({tokens.line(), read_statement(tokens), !script.matrices.empty()});
      }
      continue;
    }
    const std::size_t line = tokens.line();
    const auto comes_next = [&](std::string_view mark) {
      tokens.advance();
      return tokens.token() == mark;
    };
    const bool is_spelt_out = open_blocks == 0 && comes_next("=") && comes_next("[");
    if (is_spelt_out) {
      tokens.advance();
      script.matrices[std::string(name)] = read_rows(tokens, name, source);
    }
    if (!is_spelt_out || !tokens.ends_statement()) {
      throw InputError(fmt::format(
          "{}: line {}: code computes {}, and Penstock runs none; write the case out with "
          "MATPOWER's savecase",
          source, line, name));
    }
  }
  return script;
}

}  // namespace penstock::io::matpower

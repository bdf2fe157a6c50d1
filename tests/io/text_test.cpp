#include "io/text/text.hpp"

#include "io/csv/csv_table.hpp"
#include "io/csv/csv_writer.hpp"
#include "io/refusal.hpp"
#include "io/text/gzip.hpp"
#include "model/limits.hpp"
#include "support/files.hpp"

namespace penstock::test {

TEST_CASE("every encoding, line end and packing gives the same text") {
  using std::string_literals::operator""s;
  const std::string text = "a,\u00E9\n\u20AC\n";
  const auto utf16 = "a\0,\0\xE9\0\r\0\n\0\xAC\x20\r\0\n\0"s;
  for (const auto& bytes :
       {text, "\xEF\xBB\xBF" + text, "a,\xE9\r\n\x80\r\n\x1A"s, "a,\xE9\r\x80\r"s, utf16,
        "\xFF\xFE" + utf16, "\xFE\xFF\0a\0,\0\xE9\0\n\x20\xAC\0\n"s, io::gzip(utf16),
        io::gzip("a,\u00E9\n") + io::gzip("\u20AC\n")}) {
    CHECK(io::decode_text(bytes, "f") == text);
  }
  CHECK(io::file_stem("a/week.1.JSON.Gz") == "week.1");
  CHECK(io::file_extension("a/week.1.JSON.Gz") == ".json");
}

TEST_CASE("what is not text in a known encoding is refused, not guessed") {
  const auto refused = [](const std::string& bytes, std::string_view words) {
    check_refusal([&] { io::decode_text(bytes, "f"); }, {"f: ", words});
  };
  refused("ok\n\xD0\xEE\xEB\xE0 in Windows-1251", "line 2: the text is neither");
  refused("Fo\xEB and G\u00F4v\u00EE", "neither wholly UTF-8");
  refused(
      "\xFF\xFE"
      "a",
      "cut off");
  refused("PK\x03\x04", "workbook");
  refused(io::gzip("some text").substr(0, 15), "gzip data are cut off");
  refused(replaced(io::gzip("some text"), "\x08", "\x07"), "gzip data are damaged");
}

TEST_CASE("files beyond the size limit are refused, packed or not") {
  const TempFolder folder;
  std::filesystem::resize_file(folder.write("large", ""), model::limits::file_bytes + 1);
  check_refusal([&] { io::read_text(folder / "large"); }, {"limit of 256 MiB"});
  const auto mebibyte = io::gzip(std::string(1U << 20U, ' '));
  std::string packed;
  for (int count = 0; count <= 256; ++count) {
    packed += mebibyte;
  }
  check_refusal([&] { io::decode_text(packed, "f"); }, {"unpacks to more than"});
  check_refusal([&] { io::read_text(folder.path()); }, {"cannot read"});
}

TEST_CASE("written tables keep text as text, and numbers exact") {
  io::CsvWriter csv{"name", "cost"};
  csv.text("=1+1").number(-0.1).end_row();
  csv.text("a,\"b\"\n").number(std::nullopt).end_row();
  csv.text(" @x").number(1.0 / 3).end_row();
  CHECK(csv.str() == "name,cost\n'=1+1,-0.1\n\"a,\"\"b\"\"\n\",\n\"' @x\",0.3333333333333333\n");
  const io::CsvTable table(csv.str(), "f");
  CHECK(table.text(1, 0) == "a,\"b\"");
  CHECK(table.number(2, 1) == 1.0 / 3);
  CHECK(table.place(2, 1) == "f: line 5, column \"cost\"");
}

}  // namespace penstock::test

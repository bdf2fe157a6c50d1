// A network from `export_to_netcdf`, which writes HDF5 with one array for each attribute.

#include <cmath>

#include "io/hdf5/group.hpp"
#include "io/pypsa/saved_network.hpp"

namespace penstock::io::pypsa {
namespace {

class NetcdfNetwork final : public SavedNetwork {
 public:
  explicit NetcdfNetwork(hdf5::File file) : file_(std::move(file)) {}

  std::string name() const override {
    return root().has_attribute("network_name") ? root().text("network_name") : "";
  }

  std::string version() const override { return root().text("network_pypsa_version"); }

  bool has_defaults_for_blanks() const override { return false; }

  std::vector<std::string> names(const std::string& list) const override {
    const Column labels = array(list + "_i");
    std::vector<std::string> texts(labels.size());
    for (std::size_t row = 0; row < texts.size(); ++row) {
      texts[row] = labels.text(row);
    }
    return texts;
  }

  Column column(const std::string& list, const std::string& attribute) const override {
    return array(list + '_' + attribute);
  }

  Frame frame(const std::string& list, const std::string& attribute) const override {
    const std::string name = list + "_t_" + attribute;
    const std::vector<std::string> owners = names(name);
    if (owners.empty()) {
      return {};
    }
    const std::vector<double> values = root().read_numbers(name, {"snapshots", name + "_i"});
    Frame frame;
    for (std::size_t k = 0; k < owners.size(); ++k) {
      std::vector<double>& own = frame[owners[k]].numbers;
      for (std::size_t at = k; at < values.size(); at += owners.size()) {
        own.push_back(values[at]);
      }
    }
    return frame;
  }

  bool has_piecewise(const std::string& list, const std::string& attribute) const override {
    return root().has(list + "_pw_" + attribute);
  }

  bool has_scenarios() const override {
    return root().has("scenario") || root().has("scenario_weight");
  }

  std::vector<double> snapshot_minutes() const override {
    const std::string name = root().has("snapshots_timestep")   ? "snapshots_timestep"
                             : root().has("snapshots_snapshot") ? "snapshots_snapshot"
                                                                : "snapshots";
    const Column labels = array(name);
    // The CF convention: "hours since 2011-01-01 00:00:00".
    const std::string units = root().units(name);
    const std::string since = " since ";
    const std::size_t split = units.find(since);
    const std::map<std::string, double> minutes_in = {{"days", 1440},
                                                      {"hours", 60},
                                                      {"minutes", 1},
                                                      {"seconds", 1 / 60.0},
                                                      {"milliseconds", 1 / 6e4},
                                                      {"microseconds", 1 / 6e7},
                                                      {"nanoseconds", 1 / 6e10}};
    const auto unit = minutes_in.find(units.substr(0, split));
    std::vector<double> minutes(labels.size(), std::nan(""));
    if (unit != minutes_in.end() && split != std::string::npos) {
      const double origin = minute_of(units.substr(split + since.size()));
      for (std::size_t row = 0; row < labels.numbers.size(); ++row) {
        minutes[row] = origin + labels.numbers[row] * unit->second;
      }
    }
    return minutes;
  }

 private:
  const hdf5::Group& root() const { return file_.root(); }

  Column array(const std::string& name) const {
    if (!root().has(name) || root().shape(name) == hdf5::Shape{0}) {
      return {};
    }
    return root().holds_texts(name) ? Column{root().read_texts(name), {}}
                                    : Column{{}, root().read_numbers(name)};
  }

  hdf5::File file_;
};

}  // namespace

std::unique_ptr<SavedNetwork> open_netcdf(const std::filesystem::path& path) {
  if (!hdf5::is_hdf5_file(path)) {
    return nullptr;
  }
  hdf5::File file = hdf5::File::open(path);
  if (!file.root().has_attribute("network_pypsa_version") || !file.root().has("snapshots")) {
    return nullptr;
  }
  return std::make_unique<NetcdfNetwork>(std::move(file));
}

}  // namespace penstock::io::pypsa

// Runs one probe, and prints its result as JSON.
#include "bench/probes.hpp"
#include "renderer/examples/examples.hpp"
#include "renderer/formats/scene_file.hpp"
#include "server/sculpt/flatten.hpp"

namespace burin::bench {
namespace {

scene::Scene load(const std::string& name) {
  return sculpt::flatten(name.starts_with("example:")
                             ? examples::make_example(name.substr(name.find(':') + 1))
                             : formats::read_scene(name));
}

nlohmann::json run(const std::vector<std::string>& words) {
  const std::string& probe = words.at(1);
  const std::string& subject = words.at(2);
  if (probe == "rays") return time_rays(load(subject));
  if (probe == "regions" || probe == "depths")
    return time_regions({load(subject), load(words.at(3))}, probe == "depths");
  if (probe == "threads") return time_threads(load(subject));
  if (probe == "vectors") return time_instruction_sets(load(subject));
  if (probe == "embree" || probe == "grids") return run_embree(load(subject), probe == "grids");
  if (probe == "edit") return time_edit(load(subject));
  if (probe == "dabs") return time_large_dabs(load(subject));
  const auto number = [&](std::size_t index) { return std::stoi(words.at(index)); };
  const auto rest = [&](int first) { return std::vector(words.begin() + first, words.end()); };
  if (probe == "distance") return measure_mesh(load(subject), words.at(3));
  if (probe == "even") return measure_even_cuts(load(subject), number(3));
  if (probe == "stroke")
    return time_stroke(number(2), number(3), words.size() > 4 ? number(4) : 240);
  if (probe == "scribble") return scribble(number(2), number(3), number(4));
  if (probe == "press") return press_large_dab(number(2), words.at(3));
  if (probe == "stroke_until_told") return stroke_until_told(number(2));
  if (probe == "watch") return watch_view(number(2), number(3));
  if (probe == "artists") return time_artists(number(2), number(3), rest(4));
  if (probe == "audience") return time_with_audience(number(2), number(3), number(4));
  if (probe == "soak") return soak(number(2), number(3), number(4), rest(5));
  if (probe == "orbit") return time_orbit(std::stoi(subject), std::stod(words.at(3)));
  if (probe == "record") return record_orbit(number(2), words.at(3));
  if (probe == "slider") return time_slider(number(2), number(3));
  if (probe == "idle") return watch_idle(std::stoi(subject), std::stoi(words.at(3)));
  if (probe == "export") return export_scene(load(subject), words.at(3), false);
  if (probe == "tessellate") return export_scene(load(subject), words.at(3), true);
  if (probe == "ball") return write_ball(subject, 41);
  if (probe == "tube") return write_tube(subject);
  if (probe == "generate") return generate_scenes(subject);
  throw Error("there is no probe \"{}\"", probe);
}

}  // namespace
}  // namespace burin::bench

int main(int argc, char** argv) {
  try {
    std::puts(burin::bench::run({argv, argv + argc}).dump().c_str());
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "burin_bench: %s; bench/run is the way to run this\n", error.what());
    return 1;
  }
}

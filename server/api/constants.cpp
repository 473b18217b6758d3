#include "server/api/constants.hpp"

#include <nlohmann/json.hpp>

#include "base/digest.hpp"
#include "protocol/client_messages.hpp"
#include "renderer/examples/examples.hpp"
#include "renderer/examples/primitives.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/geometry/creases.hpp"
#include "renderer/scene/base_json.hpp"
#include "renderer/scene/scene_json.hpp"
#include "renderer/textures/patterns.hpp"
#include "renderer/textures/text.hpp"
#include "server/api/routes.hpp"
#include "server/api/web_files.hpp"
#include "server/export/object_export.hpp"
#include "server/import/import.hpp"
#include "server/import/loose_files.hpp"
#include "server/jobs/queue.hpp"
#include "server/scheduling/scheduler.hpp"
#include "server/sculpt/region_mask.hpp"

namespace burin::api {
namespace {

using nlohmann::json;

/// Times are in seconds.
template <typename Value>
json limit_as_json(Value value) {
  if constexpr (std::is_same_v<Value, float>) {
    return scene::as_json(value);
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return value;
  } else {
    return std::chrono::duration<double>(value).count();
  }
}

json describe_limits() {
  json all;
#define BURIN_LIMIT(Type, name, value) all[#name] = limit_as_json(limits::name);
#include "base/limits.inc"
#undef BURIN_LIMIT
  return all;
}

json describe_defaults() {
  const scene::Material material;
  return {{"resolution", formats::default_resolution},
          {"exported_triangles", formats::default_triangles},
          {"crease_angle", geometry::usual_crease_angle},
          {"base_triangles", baking::default_base_triangles},
          {"bake_resolution", baking::default_bake_resolution},
          {"job_retries", jobs::default_retries},
          {"job_days", jobs::QueueOptions().days},
          {"jobs_per_page", jobs::default_jobs_per_page},
          {"job", jobs::RenderSpec().describe()},
          {"frame_ms", scheduling::SchedulerOptions().frame_ms},
          {"render", scene::as_json(scene::RenderSettings())},
          {"material", scene::as_json(material)},
          {"fov", scene::Camera().fov},
          {"sun_angle", scene::Light().angle}};
}

json describe_choices() {
  return {{"axes", protocol::axis_names},
          {"blends", scene::height_blend_names},
          {"examples", examples::example_names()},
          {"fill_map_kinds", imports::layer_map_kind_names},
          {"fill_projections", scene::fill_projection_names},
          {"fonts", textures::font_names},
          {"layer_channels", scene::layer_channel_names},
          {"mask_regions", sculpt::mask_region_names},
          {"mask_types", scene::mask_type_names},
          {"patterns", textures::pattern_names()},
          {"job_states", jobs::state_names},
          {"light_types", scene::light_type_names},
          {"map_kinds", imports::map_kind_names},
          {"methods", jobs::method_names},
          {"passes", jobs::pass_names},
          {"picture_formats", jobs::format_names},
          {"placements", protocol::placement_names},
          {"primitives", examples::primitive_names},
          {"projections", scene::projection_names},
          {"rights", protocol::right_names},
          {"roles", protocol::role_names},
          {"shadings", protocol::shading_names},
          {"shapes", protocol::shape_names},
          {"skies", scene::sky_names},
          {"subdivisions", scene::subdivision_names},
          {"tone_maps", scene::tone_map_names},
          {"units", scene::unit_names},
          {"up_axes", scene::up_axis_names}};
}

json describe_units() {
  json list;
  for (std::size_t i = 0; i < scene::unit_names.size(); ++i) {
    list.push_back({{"name", scene::unit_names[i]},
                    {"symbol", scene::unit_symbols.at(i)},
                    {"millimeters", scene::unit_millimeters.at(i)}});
  }
  return list;
}

json describe_material_numbers() {
  const scene::Material usual;
  json list;
  for (const scene::MaterialNumber& number : scene::material_numbers) {
    list.push_back({{"key", number.key},
                    {"label", number.label},
                    {"default", scene::as_json(usual.*number.value)},
                    {"min", number.min},
                    {"max", number.max},
                    {"slider_max", number.slider_max},
                    {"needs", number.needs}});
  }
  return list;
}

json describe_export_kinds() {
  json list;
  for (const exports::ExportKind& kind : exports::export_kinds()) {
    json formats;
    for (const exports::FileFormat& format : kind.formats)
      formats.push_back({{"extension", format.extension}, {"label", format.label}});
    list.push_back({{"name", kind.name},
                    {"label", kind.label},
                    {"about", kind.about},
                    {"formats", formats},
                    {"has_tiles", kind.has_tiles},
                    {"needs_heights", kind.needs_heights},
                    {"needs_cage", kind.needs_cage}});
  }
  return list;
}

json describe_import_extensions() {
  const auto without_dots = [](std::span<const std::string_view> extensions) {
    json list;
    for (const std::string_view extension : extensions) list.push_back(extension.substr(1));
    return list;
  };
  return {{"archive", without_dots({&imports::archive_extension, 1})},
          {"scene", without_dots({&imports::scene_extension, 1})},
          {"package", without_dots({&imports::zip_extension, 1})},
          {"mesh", without_dots(imports::mesh_extensions)},
          {"image", without_dots(imports::image_extensions)}};
}

json describe_image_roles() {
  json list;
  for (const imports::MapRoleName& role : imports::map_role_names)
    list.push_back({{"name", role.name}, {"label", role.label}});
  return list;
}

json describe_messages() {
  json list;
  for (const protocol::MessageType& type : protocol::message_types()) {
    list.push_back({{"name", type.name},
                    {"has_seq", type.kind == protocol::MessageKind::input},
                    {"needs", to_string(type.needs)}});
  }
  return list;
}

}  // namespace

const json& constants() {
  static const json all{{"protocol", protocol::version},
                        {"limits", describe_limits()},
                        {"defaults", describe_defaults()},
                        {"choices", describe_choices()},
                        {"brush_settings", protocol::describe_brush_settings()},
                        {"shape_defaults", protocol::describe_shapes()},
                        {"image_defaults", protocol::describe_image_defaults()},
                        {"tools", protocol::describe_tools()},
                        {"material_numbers", describe_material_numbers()},
                        {"units", describe_units()},
                        {"image_roles", describe_image_roles()},
                        {"export_kinds", describe_export_kinds()},
                        {"import_extensions", describe_import_extensions()},
                        {"messages", describe_messages()},
                        {"routes", describe_routes()}};
  return all;
}

const std::string& constants_module() {
  static const std::string text = [] {
    std::string lines;
    for (const auto& [name, value] : constants().items())
      lines += fmt::format("export const {} = {};\n", name, dump_json(value));
    return lines;
  }();
  return text;
}

std::string build_version() {
  const std::string page = std::string(page_digest()) + constants_module();
  return fmt::format("{}+{}", BURIN_VERSION, to_hex(digest(page)).substr(0, 8));
}

}  // namespace burin::api

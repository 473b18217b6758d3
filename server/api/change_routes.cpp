// Uploads, and the changes to a project that come by HTTP.
#include "renderer/examples/examples.hpp"
#include "renderer/examples/primitives.hpp"
#include "renderer/formats/maps.hpp"
#include "renderer/formats/scene_file.hpp"
#include "renderer/scene/base_json.hpp"
#include "server/api/call.hpp"
#include "server/import/source_files.hpp"
#include "server/sculpt/layer_edits.hpp"
#include "server/sculpt/reload.hpp"
#include "server/sculpt/remap.hpp"
#include "server/sculpt/replace_mesh.hpp"

namespace burin::api {
namespace {

using imports::ImportKind;
using imports::read_resolution;
using sculpt::Document;

Document import_document(Call& call, ImportKind kind) {
  call.open_project();  // A project that is not there should cost no import.
  return store::ArchiveReader(import_upload(call, kind)).current();
}

/// Makes the change one step of the project's history, and replies once it has been saved or that
/// has failed.
Reply change_project(Call& call, const Warnings& warnings,
                     const std::function<void(Document&)>& change) {
  const std::shared_ptr<projects::OpenProject> open_project = call.open_project();
  {
    const projects::OpenProject::Lock lock = open_project->lock();
    Document next = lock.project().document();
    change(next);
    lock.project().edit(std::move(next), call.author());
    lock.save();
  }
  use_up_upload(call);
  open_project->saver().flush();
  nlohmann::json project = describe_project(call, *open_project);
  project["warnings"] = warnings;
  return json_reply(project);
}

sculpt::SculptObject& object_to_change(Document& document, const Call& call) {
  return document.object_named(find_object(document, call.names[1]).object.name);
}

void take_map(scene::Material& material, const scene::Material& source, ImportKind kind) {
  for (const scene::MaterialMapKind& each : scene::material_maps) {
    try {
      if (source.*each.map)
        imports::set_material_map(material, kind, {source.*each.map, source.udims});
    } catch (const Error& error) {
      throw sculpt::BadEdit("{}", error.what());
    }
  }
}

}  // namespace

std::string import_upload(Call& call, ImportKind kind) {
  const JsonReader body = call.body();
  return call.services.importer.run(
      *call.services.uploads.find(body["upload"].text(), call.identity.name), kind,
      imports::ImportSettings(body));
}

void use_up_upload(Call& call) {
  if (const JsonReader upload = call.body()["upload"])
    call.services.uploads.remove(upload.text(), call.identity.name);
}

Document make_primitive(const JsonReader& body) {
  if (body["example"])
    return sculpt::make_document(examples::make_example(
        examples::example_names()[body["example"].choice(examples::example_names())]));
  if (!body["primitive"]) throw Error("name a source: primitive, example or upload");
  return sculpt::make_document(
      examples::make_primitive(body["primitive"].choice(examples::primitive_names),
                               read_resolution(body).value_or(formats::default_resolution)));
}

Answer create_upload(Call& call) {
  return json_reply(
      {{"id", call.services.uploads.create(call.identity.name, !call.identity.is_admin())}}, 201);
}

Answer receive_file(Call& call) {
  const std::shared_ptr<imports::Upload> upload =
      call.services.uploads.find(call.names[0], call.identity.name);
  if (!call.body_bytes)
    return error_reply(411, "length_required", "send the file with a Content-Length");
  call.require_room(call.identity.name,
                    std::min<std::uint64_t>(*call.body_bytes, limits::upload_bytes));
  return Receive{upload->receive(call.names[1], *call.body_bytes)};
}

Answer get_upload(Call& call) {
  std::string progress = "null";
  try {
    progress =
        imports::import_progress(*call.services.uploads.find(call.names[0], call.identity.name));
  } catch (const NotFound&) {
    // An import uses its upload up a moment before its reply arrives, and that is no fault.
  }
  return json_reply({{"progress", parse_json(progress)}});
}

Answer inspect_upload(Call& call) {
  return json_reply(parse_json(call.services.importer.run(
      *call.services.uploads.find(call.names[0], call.identity.name), ImportKind::inspection, {})));
}

Answer delete_upload(Call& call) {
  call.services.uploads.find(call.names[0], call.identity.name);
  call.services.uploads.remove(call.names[0], call.identity.name);
  return Reply{.status = 204};
}

Answer add_objects(Call& call) {
  const JsonReader body = call.body();
  const std::string name = body["name"] ? body["name"].name() : "";
  Document source =
      body["upload"] ? import_document(call, ImportKind::scene) : make_primitive(body);
  if (!name.empty()) source.objects.front().object.name = name;
  return change_project(call, source.warnings, [&](Document& document) {
    if (!body["upload"]) sculpt::place_beside(source, document);
    sculpt::add_objects_from(document, source);
  });
}

Answer replace_map(Call& call) {
  const auto kind =
      static_cast<ImportKind>(1 + call.body()["kind"].choice(imports::map_kind_names));
  find_object(*call.open_project()->snapshot(), call.names[1]);
  Document source = import_document(call, kind);
  return change_project(call, source.warnings, [&](Document& document) {
    sculpt::SculptObject& sculpted = object_to_change(document, call);
    if (kind == ImportKind::displacement)
      return sculpt::replace_heights(document, sculpted, source.objects.front(), source.warnings);
    for (int slot = 0; slot < sculpted.object.slot_count(); ++slot)
      take_map(sculpted.object.material_at(slot), source.objects.front().object.material, kind);
  });
}

Answer replace_mesh(Call& call) {
  const sculpt::Snapshot before = call.open_project()->snapshot();
  const sculpt::SculptObject& sculpted = find_object(*before, call.names[1]);
  if (const JsonReader bake = call.body()["bake"])
    bake.refuse("no bake: it would replace the layers too");
  // The object's settings stand where the request gives none. The new mesh's own map is not used.
  nlohmann::json settings = scene::base_as_json(sculpted.object);
  settings.update(call.document);
  settings["resolution"] = limits::least_resolution;
  call.document = std::move(settings);
  Document source = import_document(call, ImportKind::scene);
  if (source.objects.size() > 1)
    throw sculpt::BadEdit("the upload has {} objects; send one mesh", source.objects.size());
  const sculpt::MeshReplacement replacement(sculpted, source.objects.front().object);
  return change_project(call, source.warnings, [&](Document& document) {
    replacement.apply(document, object_to_change(document, call), source.warnings);
  });
}

Answer add_fill(Call& call) {
  const JsonReader body = call.body();
  const JsonReader projection = body["fill"]["projection"];
  find_object(*call.open_project()->snapshot(), call.names[1]);
  const Document source = import_document(
      call, projection && projection.text() == "decal" ? ImportKind::decal : ImportKind::fill);
  int layer = 0;
  Reply reply = change_project(call, source.warnings, [&](Document& document) {
    sculpt::SculptObject& sculpted = object_to_change(document, call);
    if (sculpted.layers.empty()) sculpt::resample(document, sculpted, std::nullopt, false);
    layer = sculpt::add_layer(document, sculpted, body, &source.objects.front().layers.back());
  });
  nlohmann::json project = nlohmann::json::parse(reply.body);
  project["layer"] = layer;
  return json_reply(project);
}

Answer replace_layer_map(Call& call) {
  const auto layer = static_cast<int>(parse_count("the layer", call.names[1], 0, INT32_MAX));
  const std::size_t index = call.body()["kind"].choice(imports::layer_map_kind_names);
  call.open_project()->snapshot()->find_layer(layer);
  // A mask is read as an opacity is.
  const Document source = import_document(
      call,
      std::min(static_cast<ImportKind>(static_cast<std::size_t>(ImportKind::fill_height) + index),
               ImportKind::fill_opacity));
  return change_project(call, source.warnings, [&](Document& document) {
    sculpt::set_layer_map(document, layer, imports::layer_map_kind_names[index],
                          source.objects.front().layers.back());
  });
}

Answer resample_object(Call& call) {
  const JsonReader body = call.body();
  const std::optional<int> resolution = read_resolution(body);
  const bool fresh_atlas = body["atlas"] && body["atlas"].boolean();
  return change_project(call, {}, [&](Document& document) {
    sculpt::resample(document, object_to_change(document, call), resolution, fresh_atlas);
  });
}

Answer replace_environment(Call& call) {
  const Document source = import_document(call, ImportKind::environment);
  return change_project(call, source.warnings, [&](Document& document) {
    document.environment = {.color = glm::vec3(1), .map = source.environment.map};
  });
}

Answer add_stamp(Call& call) {
  const std::string name = call.body()["name"] ? call.body()["name"].name() : "";
  const Document source = import_document(call, ImportKind::stamp);
  return change_project(call, source.warnings, [&](Document& document) {
    for (const auto& [own_name, stamp] : source.stamps)
      document.stamps.insert_or_assign(name.empty() ? own_name : name, stamp);
    if (document.stamps.size() > limits::stamps)
      throw sculpt::BadEdit("a project may have {} stamps; remove some", limits::stamps);
  });
}

Answer delete_stamp(Call& call) {
  return change_project(call, {}, [&](Document& document) {
    if (document.stamps.erase(call.names[1]) == 0)
      throw NotFound("not_found", "there is no stamp \"{}\"", call.names[1]);
  });
}

Answer restore_version(Call& call) {
  Document version =
      call.file()->load_version(parse_count("the version", call.names[1], 0, INT32_MAX));
  return change_project(call, {}, [&](Document& document) {
    version.name = document.name;
    version.next_id = std::max(version.next_id, document.next_id);
    document = std::move(version);
  });
}

Answer get_source(Call& call) {
  const auto sources = imports::SourceFiles::parse(call.file()->note("source"));
  const imports::SourceFiles::Changes changes = sources.changes();
  const std::string file = std::filesystem::path(sources.scene()).filename();
  return json_reply({{"file", file.empty() ? nlohmann::json() : nlohmann::json(as_name(file))},
                     {"changed", changes.changed},
                     {"missing", changes.missing}});
}

Answer reload_source(Call& call) {
  const std::shared_ptr<store::ProjectFile> file = call.file();
  const std::string path = imports::SourceFiles::parse(file->note("source")).scene();
  if (path.empty()) throw sculpt::BadEdit("this project was not made of a file on the server");
  const store::Scratch scratch(call.services.projects.library().data_folder());
  const auto [archive, sources] = call.services.importer.read_source(path, scratch.path);
  Document fresh = store::ArchiveReader(archive).current();
  std::optional<Document> imported = file->load_import();
  if (imported) std::tie(*imported, fresh) = store::with_shared_parts(*imported, fresh);
  Warnings warnings = fresh.warnings;
  Reply reply = change_project(call, warnings, [&](Document& document) {
    sculpt::reload(document, imported ? &*imported : nullptr, fresh, warnings);
  });
  file->set_import(fresh, sources);
  return reply;
}

}  // namespace burin::api

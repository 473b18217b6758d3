// The edits of layers. Each throws a BadEdit, or an Error for a value that is out of range.
#pragma once

#include "base/json_reader.hpp"
#include "server/sculpt/document.hpp"

namespace burin::sculpt {

SculptObject& displaced_object(Document& document, const JsonReader& message);

/// Adds a layer with the settings that `layer_add` takes, and returns its id. With `images`, it is
/// a fill of that one's maps, and has its name by default.
int add_layer(Document& document, SculptObject& sculpted, const JsonReader& settings,
              const Layer* images = nullptr);

/// Gives a fill the map of this kind that `images` has. The kind "mask" adds an image mask.
void set_layer_map(Document& document, int layer, std::string_view kind, const Layer& images);

// The handlers of the messages.
void add_layer(Document& document, const JsonReader& message);
void set_layer(Document& document, const JsonReader& message);
void move_layer(Document& document, const JsonReader& message);
void merge_layer(Document& document, const JsonReader& message);
void remove_layer(Document& document, const JsonReader& message);

/// One that is absent is 0 all over.
void invert_mask(std::optional<scene::HeightMap>& mask, const SculptObject& sculpted);

}  // namespace burin::sculpt

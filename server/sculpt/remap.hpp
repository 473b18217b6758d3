// Changes that bring in what was imported, or that lay an object's maps out anew.
#pragma once

#include "server/sculpt/document.hpp"

namespace burin::sculpt {

/// Replaces each map of the object's layers and overlays. `carry` gets the map and its zero.
void carry_maps(SculptObject& sculpted,
                const std::function<scene::HeightMap(const scene::HeightMap&, float)>& carry);

/// Adds the objects of another document, with their layers, under new ids and free names.
void add_objects_from(Document& document, Document source);

/// Scales and moves a document's objects so that they stand to the right of another's, as its
/// camera sees them, and are about as large.
void place_beside(Document& source, const Document& document);

/// Makes a map the bottom layer, at its own resolution or the object's, whichever is larger. The
/// scale stays, unless it is the wide one of a flat map and this is no map that was sculpted with
/// it. The other layers keep their height either way.
void replace_heights(Document& document, SculptObject& sculpted, const SculptObject& source,
                     Warnings& warnings);

/// The same without a thought for the scale.
void set_bottom_layer(Document& document, SculptObject& sculpted, const SculptObject& source);

/// Carries the layers and overlays over to a map with this longer side, to a new atlas, or both.
/// A object without displacement gets a flat map.
void resample(Document& document, SculptObject& sculpted, std::optional<int> resolution,
              bool fresh_atlas);

}  // namespace burin::sculpt

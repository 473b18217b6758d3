// The tools, in the order of the editor's rail, as BURIN_TOOL(name, fields of ToolInfo in brush.hpp).
// What a tool does is in server/sculpt/brush/NAME.cpp.

BURIN_TOOL(draw, .label = "Draw", .key = "1", .directions = {"Raise", "Lower"},
           .purpose = "Raises or lowers the surface.",
           .editor_defaults = R"({"radius": 32, "strength": 0.8, "falloff": 0.8})",
           .icon_line = "M2 17h1.5C8 17 7.5 6 12 6s4 11 8.5 11H22",
           .icon_shade = "M2 17h1.5C8 17 7.5 6 12 6s4 11 8.5 11H22v3H2Z")

BURIN_TOOL(clay, .label = "Clay", .key = "2", .directions = {"Build", "Scrape"},
           .purpose = "Builds up flat coats, filling hollows first.",
           .defaults = R"({"spacing": 0.1})",
           .editor_defaults = R"({"radius": 50, "falloff": 0.6})",
           .icon_line = "M2 17h1.5l1.5-5h3.5L10 7h7l3 10h2M8.5 12H15",
           .icon_shade = "M2 17h1.5l1.5-5h3.5L10 7h7l3 10h2v3H2Z")

BURIN_TOOL(smooth, .label = "Smooth", .key = "3", .directions = {"Soften", "Sharpen"},
           .purpose = "Softens detail. Hold Shift with any tool.",
           .editor_defaults = R"({"radius": 50, "strength": 0.6})",
           .icon_line = "M2 17c4 0 5-4 10-4s6 4 10 4M3 10l3-4 3 3 3-5 3 5 3-3 3 4",
           .icon_shade = "M2 17c4 0 5-4 10-4s6 4 10 4v3H2Z")

BURIN_TOOL(flatten, .label = "Flatten", .key = "4", .directions = {"Level", "Deepen"},
           .purpose = "Pulls the surface to a plane.",
           .editor_defaults = R"({"radius": 50, "falloff": 0.6})",
           .icon_line = "M2 17c3 0 3.5-3 4.5-6m11 0c1 3 1.5 6 4.5 6M3 11h18M12 3v5m-2.5-2.5L12 "
                        "8l2.5-2.5",
           .icon_shade = "M2 17c3 0 3.5-3 4.5-6h11c1 3 1.5 6 4.5 6v3H2Z")

BURIN_TOOL(crease, .label = "Crease", .key = "5", .directions = {"Groove", "Ridge"},
           .purpose = "Cuts a sharp groove or pinches a ridge.",
           .defaults = R"({"spacing": 0.08})",
           .editor_defaults = R"({"radius": 20})",
           .icon_line = "M2 7h2c5 0 7 3 8 10 1-7 3-10 8-10h2",
           .icon_shade = "M2 7h2c5 0 7 3 8 10 1-7 3-10 8-10h2v13H2Z")

BURIN_TOOL(stamp, .label = "Stamp", .key = "6", .directions = {"Press", "Reverse"},
           .purpose = "Presses a shape or an image into the surface.",
           .settings = {"shape"},
           .defaults = R"({"shape": "rocks"})",
           .editor_defaults = R"({"radius": 60})",
           .icon_line = "M10 12c0-2.5-1.3-3.3-1.3-5.7a3.3 3.3 0 0 1 6.6 0C15.3 8.7 14 9.5 14 "
                        "12h3.5a2 2 0 0 1 2 2v2.5h-15V14a2 2 0 0 1 2-2ZM6 20h12",
           .icon_shade = "M10 12c0-2.5-1.3-3.3-1.3-5.7a3.3 3.3 0 0 1 6.6 0C15.3 8.7 14 9.5 14 "
                         "12h3.5a2 2 0 0 1 2 2v2.5h-15V14a2 2 0 0 1 2-2Z")

BURIN_TOOL(noise, .label = "Noise", .key = "7", .directions = {"Add", "Subtract"},
           .purpose = "Roughens the surface.",
           .settings = {"grain"},
           .editor_defaults = R"({"radius": 60})",
           .icon_line = "m2 15 3-5 2.5 4L10 5l3 10 2.5-6 2 4L20 10l2 5",
           .icon_shade = "m2 15 3-5 2.5 4L10 5l3 10 2.5-6 2 4L20 10l2 5v5H2Z")

BURIN_TOOL(paint, .label = "Paint", .key = "8", .directions = {"Apply", "Remove"},
           .purpose = "Lays down colour and height, or cuts holes.",
           .settings = {"color", "height", "cutout", "shape"},
           .editor_defaults = R"({"strength": 0.8, "color": [0.1, 0.2, 0.03]})",
           .icon_line = "m9.5 12.5 8.5-8.6a1.8 1.8 0 0 1 2.6 2.5L12.3 15M3 19.5c2.5-1 1.5-6.5 "
                        "5.5-6.5a3.4 3.4 0 0 1 3.4 3.4c0 4-6 4.6-8.9 3.1Z",
           .icon_shade = "M3 19.5c2.5-1 1.5-6.5 5.5-6.5a3.4 3.4 0 0 1 3.4 3.4c0 4-6 4.6-8.9 3.1Z")

BURIN_TOOL(mask, .label = "Mask", .key = "9", .directions = {"Protect", "Free"},
           .purpose = "Protects an area from all other tools.",
           .settings = {"layer_mask"},
           .editor_defaults = R"({"strength": 1, "falloff": 0.4})",
           .icon_line = "M3.5 12a8.5 8.5 0 1 0 17 0 8.5 8.5 0 1 0-17 0ZM4.5 13.5l9-9M7 "
                        "17.5 17.5 7m-6.5 13 9-9")

BURIN_TOOL(erase, .label = "Erase", .key = "0", .directions = {"Fade", "Boost"},
           .purpose = "Takes the active layer back to nothing.",
           .editor_defaults = R"({"strength": 0.8})",
           .icon_line = "m8 10 6-6 7 7-6 6ZM8 10l-4 4a1.5 1.5 0 0 0 0 2l4 4h4l3-3m-3 3h9",
           .icon_shade = "m8 10 6-6 7 7-6 6Z")

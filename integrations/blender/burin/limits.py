"""Every limit of the add-on."""

CONNECT_SECONDS = 10
# For a whole reply. An import or a large map can take minutes.
REPLY_SECONDS = 600
# For all the requests of one Send or Get.
TASK_SECONDS = 3600
POLL_SECONDS = 1.0
# The pause in polling after a failure that may pass.
RETRY_SECONDS = 10

JSON_BYTES = 16 * 2**20
FILE_BYTES = 2**31 - 1
NAME_BYTES = 200
TRIANGLES = 5_000_000
# Blender hands pixels over as 16 bytes each.
IMAGE_PIXELS = 8192 * 8192
# A tiled image is resampled to at most this side, unless it is larger by itself.
RESAMPLED_SIDE = 4096
REROUTES = 64

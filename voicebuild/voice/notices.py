"""What users are told of a voice file's contents. It imports nothing, so printing stays quick."""

HOLDS_FRAMES = (
    "The voice file holds the speaker's recorded frames, from which their words can be played. "
    "The setting train.blend = 0 leaves them out."
)

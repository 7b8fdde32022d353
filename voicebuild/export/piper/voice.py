"""The whole graph, with the inputs and outputs that Piper's engines use."""

import onnx

from voicebuild.clustergen.leaves import Leaves
from voicebuild.export.piper.arrays import where
from voicebuild.export.piper.blending import blended
from voicebuild.export.piper.graph import FLOAT, INT, Graph
from voicebuild.export.piper.phones import read_phones
from voicebuild.export.piper.prosody import timed
from voicebuild.export.piper.script import Script
from voicebuild.export.piper.spectrum import generate
from voicebuild.export.piper.syllables import words_of
from voicebuild.export.piper.vocoder import limited, synthesise
from voicebuild.voice.model import VoiceModel

LENGTH_SCALES = (0.1, 4.0)  # others are held to these, so that none can exhaust the memory


def voice_graph(model: VoiceModel, script: Script) -> onnx.ModelProto:
    """`model` asks only what `PIPER` answers, and its leaves hold its gains."""
    graph = Graph()
    ids = graph.input("input", INT, (1, "ids")).reshape(-1)
    graph.input("input_lengths", INT, (1,))
    scale = graph.input("scales", FLOAT, (3,))[1]  # the two others are for a network's noise
    scale = where(scale > 0, scale, 1.0).clip(*LENGTH_SCALES)
    phones = read_phones(script, model.front_end.phoneset, ids)
    words = words_of(phones, model.front_end.syllabifier, model.prosody.word_classes)
    plan = timed(model.prosody, words, scale)
    spectrum = generate(model.acoustic, plan.items, plan.state_frames)
    log_f0 = plan.log_f0
    if model.blend:
        spectrum, log_f0 = blended(
            model.blend, plan.items, plan.state_frames.sum(1), spectrum, log_f0
        )
    dims = Leaves(model.acoustic.low[None]).dims
    samples = synthesise(log_f0, spectrum, dims, model.sample_rate)
    output = (limited(samples) * ~phones.is_silent).reshape(1, 1, 1, -1)
    return graph.model({"output": output}, (1, 1, 1, "samples"))

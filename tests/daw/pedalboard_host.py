"""Plays a VST3 in pedalboard as its users do, and prints JSON: pedalboard_host.py SCENE PLUGIN [JSON ARGUMENTS]"""

import json
import multiprocessing
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy
import pedalboard

scene, path, *rest = sys.argv[1:]
plugin = pedalboard.load_plugin(path)


def impulse(frames):
    audio = numpy.zeros((2, frames), numpy.float32)
    audio[:, 0] = 1
    return audio


def on_worker(work):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


def effect(values, frames):
    for name, value in values.items():
        setattr(plugin, name, value)
    return plugin(impulse(frames), 48000)[0].tolist()


def preset(file, frames):
    plugin.load_preset(file)
    return effect({}, frames)


def a4(rates):
    note = [(bytes([0x90, 69, 100]), 0.0), (bytes([0x80, 69, 0]), 0.9)]
    return [plugin(note, duration=1.0, sample_rate=rate, reset=False)[0].tolist() for rate in rates]


def latency_on_worker(frames):
    plugin.latency = frames
    plugin.reset()
    audio = on_worker(lambda: plugin(impulse(8192), 48000, reset=False))
    return {"reported": plugin.reported_latency_samples, "peak": int(audio[0].argmax())}


def render_with_load(length):
    plugin.load = length
    return float(plugin(impulse(2048), 48000, buffer_size=256, reset=False)[0, -1])


def forked(lengths):
    plugin.show = "Loaded"
    first = render_with_load(lengths[0])
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return [first, *pool.map(render_with_load, lengths[1:])]


def attacks():
    names = [name for name in plugin.parameters if "attack" in name]
    for i, name in enumerate(names):
        plugin.parameters[name].raw_value = i
    return {name: plugin.parameters[name].string_value for name in names}


scenes = {function.__name__: function for function in (effect, preset, a4, latency_on_worker, forked, attacks)}
print(json.dumps(scenes[scene](*map(json.loads, rest))))

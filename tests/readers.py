"""Reads a file that frond wrote with an outside reader, and prints what it finds as numbers."""

import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import trimesh
from PIL import Image


def facts(path):
    kind = path.rsplit(".", 1)[1]
    if kind in ("stl", "obj"):
        mesh = trimesh.load(path, force="mesh")
        return [mesh.is_watertight, mesh.is_winding_consistent, mesh.volume, *mesh.extents]
    if kind == "ply":
        points = trimesh.load(path).vertices
        return [len(points), *points.mean(axis=0)]
    if kind == "svg":
        tags = [element.tag.split("}")[1] for element in ElementTree.parse(path).iter()]
        return [tags.count("script"), len(tags)]
    if kind == "exr":
        command = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "gbrapf32le"]
        planes = subprocess.run([*command, "-"], check=True, capture_output=True).stdout
        return np.frombuffer(planes, "<f4").reshape(4, -1)[[2, 0, 1, 3]].T.ravel()
    if kind == "tif":
        command = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgba64le"]
        pixels = subprocess.run([*command, "-"], check=True, capture_output=True).stdout
        return np.frombuffer(pixels, "<u2")
    if kind == "npy":
        return np.load(path).ravel()
    return np.asarray(Image.open(path)).ravel()


found = Image.open(sys.argv[1]).info["dpi"] if ".dpi." in sys.argv[1] else facts(sys.argv[1])
print(*map(float, found))

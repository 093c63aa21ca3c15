"""Plays an H.264 MP4 to each RTSP client in real time: rtsp_camera.py VIDEO PORT [USER:PASSWORD]."""
import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtspServer as Rtsp

video, port, *login = sys.argv[1:]
Gst.init(None)
server, camera = Rtsp.RTSPServer(address="127.0.0.1", service=port), Rtsp.RTSPMediaFactory()
camera.set_launch(f'( filesrc location="{video}" ! qtdemux ! h264parse ! rtph264pay name=pay0 config-interval=1 )')
if login:
    token, auth = Rtsp.RTSPToken(), Rtsp.RTSPAuth()
    token.set_string("media.factory.role", "viewer")
    auth.add_basic(Rtsp.RTSPAuth.make_basic(*login[0].split(":", 1)), token)
    server.set_auth(auth)
    rights = "viewer, media.factory.access=(boolean)true, media.factory.construct=(boolean)true"
    camera.add_role_from_structure(Gst.Structure.new_from_string(rights))
server.get_mount_points().add_factory("/camera", camera)
if not server.attach(None):
    sys.exit(f"cannot listen on port {port}")
print(server.get_bound_port(), flush=True)
GLib.MainLoop().run()

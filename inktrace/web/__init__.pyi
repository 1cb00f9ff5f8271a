from ._phone import network_address as network_address, qr_text as qr_text
from ._routes import ServeSite as ServeSite
from ._server import Server as Server
from ._workspace import Workspace as Workspace, default_profile as default_profile

from ._routes import LabelSite as LabelSite
from ._workbench import Workbench as Workbench

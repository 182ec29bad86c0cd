from ui.shell import open_page
from ui.views.outliers import removal

context = open_page("Outliers", "Which recordings are outliers, and does excluding them help?")
removal.show(context)

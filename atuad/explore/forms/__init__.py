"""What the widgets of a form are for, going by their words. Guided exploring and upgrade testing share this.

roles   what a button is likely to do
values  what a field is likely to accept
"""

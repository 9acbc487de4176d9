"""Files of bare numbers, whose meaning a layout gives."""

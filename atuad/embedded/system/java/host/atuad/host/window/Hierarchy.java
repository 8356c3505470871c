package atuad.host.window;

import android.graphics.Rect;
import android.os.Bundle;
import android.view.View;
import android.view.accessibility.AccessibilityNodeInfo;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The accessibility tree of the reachable windows, in the XML of UI Automator's dump. */
public final class Hierarchy {
    private final Windows windows;
    private final Screen screen;
    /** The nodes of the last dump, in document order. */
    private final List<AccessibilityNodeInfo> nodes = new ArrayList<>();

    private final StringBuilder xml = new StringBuilder();
    private byte[] lastDump;
    private int lastDepth;

    public Hierarchy(Windows windows, Screen screen) {
        this.windows = windows;
        this.screen = screen;
    }

    /** No frame is drawn while the clock stands still, so a dump holds until {@link #forget} is called. */
    public byte[] dump(int maxDepth) {
        if (lastDump == null || maxDepth != lastDepth) {
            lastDump = describeWindows(maxDepth).getBytes(StandardCharsets.UTF_8);
            lastDepth = maxDepth;
        }
        return lastDump;
    }

    public void forget() {
        lastDump = null;
    }

    private String describeWindows(int maxDepth) {
        nodes.clear();
        xml.setLength(0);
        xml.append("<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>\n");
        xml.append("<hierarchy rotation=\"").append(screen.rotation()).append("\">\n");
        for (AppWindow window : windows.reachable().reversed()) {
            View view = window.root.getView();
            AccessibilityNodeInfo root = view.createAccessibilityNodeInfo();
            if (root != null) {
                Rect clip = screen.bounds();
                clip.intersectUnchecked(window.frame());
                // Nodes that are queried in this way have bounds within their window. Make the root match.
                root.setBoundsInScreen(new Rect(0, 0, view.getWidth(), view.getHeight()));
                root.setQueryFromAppProcessEnabled(view, true);
                write(root, 0, window.frame(), clip, maxDepth);
            }
        }
        return xml.append("</hierarchy>").toString();
    }

    /** Replaces the text of a node of the last dump, as an accessibility service would. */
    public boolean setText(int node, String text) {
        Bundle arguments = new Bundle();
        arguments.putCharSequence(AccessibilityNodeInfo.ACTION_ARGUMENT_SET_TEXT_CHARSEQUENCE, text);
        return node < nodes.size() && nodes.get(node).performAction(AccessibilityNodeInfo.ACTION_SET_TEXT, arguments);
    }

    private void write(AccessibilityNodeInfo node, int index, Rect frame, Rect clip, int depthLeft) {
        nodes.add(node);
        Rect bounds = new Rect();
        node.getBoundsInScreen(bounds);
        bounds.offset(frame.left, frame.top);
        bounds.intersect(clip);
        xml.append("<node");
        attribute("index", index);
        attribute(
                "text",
                node.getRangeInfo() == null
                        ? node.getText()
                        : node.getRangeInfo().getCurrent());
        attribute("resource-id", node.getViewIdResourceName());
        attribute("class", node.getClassName());
        attribute("package", node.getPackageName());
        attribute("content-desc", node.getContentDescription());
        attribute("checkable", node.isCheckable());
        attribute("checked", node.isChecked());
        attribute("clickable", node.isClickable());
        attribute("enabled", node.isEnabled());
        attribute("focusable", node.isFocusable());
        attribute("focused", node.isFocused());
        attribute("scrollable", node.isScrollable());
        attribute("long-clickable", node.isLongClickable());
        attribute("password", node.isPassword());
        attribute("selected", node.isSelected());
        attribute("visible-to-user", node.isVisibleToUser());
        attribute("bounds", bounds.toShortString());
        attribute("drawing-order", node.getDrawingOrder());
        attribute("hint", node.getHintText());
        attribute("display-id", 0);
        xml.append(">\n");
        for (int i = 0; depthLeft > 0 && i < node.getChildCount(); i++) {
            AccessibilityNodeInfo child = node.getChild(i, 0);
            if (child != null && child.isVisibleToUser()) {
                write(child, i, frame, clip, depthLeft - 1);
            }
        }
        xml.append("</node>\n");
    }

    private void attribute(String name, Object value) {
        xml.append(' ').append(name).append("=\"");
        String text = value == null ? "" : value.toString();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if ("&<>\"\n\r\t".indexOf(c) >= 0) {
                xml.append("&#").append((int) c).append(';');
            } else {
                xml.append(Character.isISOControl(c) || Character.isSurrogate(c) || c >= 0xfffe ? '.' : c);
            }
        }
        xml.append('"');
    }
}
